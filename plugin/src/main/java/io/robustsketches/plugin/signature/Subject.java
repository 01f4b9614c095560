package io.robustsketches.plugin.signature;

import io.robustsketches.internal.summary.EntropyMeasure;
import io.robustsketches.internal.summary.FrequencyKind;
import io.robustsketches.internal.summary.HeavyHitterKind;
import io.robustsketches.internal.summary.HighMomentMeasure;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Measure;
import io.robustsketches.internal.summary.MomentMeasure;
import io.robustsketches.internal.summary.SlidingKind;
import java.util.Optional;
import java.util.OptionalLong;

/** What an aggregate summarises, and so which kind of state its constants ask for. */
public enum Subject {
    MOMENT {
        @Override
        Optional<Measure> measure(Constants constants) {
            return Optional.of(MomentMeasure.of(
                    constants.real(Argument.P).orElseThrow(),
                    epsilon(constants),
                    constants.whole(Argument.MAX_DISTINCT).orElse(HighMomentMeasure.DEFAULT_MAX_DISTINCT),
                    constants.overload().has(Argument.WEIGHT)));
        }
    },
    ENTROPY {
        @Override
        Optional<Measure> measure(Constants constants) {
            return Optional.of(new EntropyMeasure(epsilon(constants)));
        }
    },
    HEAVY_HITTERS {
        @Override
        Kind kind(Constants constants) {
            return new HeavyHitterKind(constants.real(Argument.THRESHOLD).orElseThrow());
        }
    };

    /** Empty unless it is one number. */
    Optional<Measure> measure(Constants constants) {
        return Optional.empty();
    }

    Kind kind(Constants constants) {
        Measure measure = measure(constants).orElseThrow();
        OptionalLong span = constants.whole(Argument.SPAN);
        PositionType position = constants.overload().position();
        return span.isEmpty()
                ? new FrequencyKind(measure)
                : new SlidingKind(measure, position.positions(), position.spanTicks(span.getAsLong()));
    }

    private static double epsilon(Constants constants) {
        return constants.real(Argument.EPSILON).orElse(Measure.DEFAULT_EPSILON);
    }
}
