package io.robustsketches.plugin.signature;

import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.HighMomentMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** What an aggregate summarises, and so which kind of state its constants ask for. */
public enum Subject {
    MOMENT {
        @Override
        Optional<Measure> measure(Arguments arguments) {
            return Optional.of(MomentMeasure.of(
                    arguments.real(Argument.P).orElseThrow(),
                    epsilon(arguments),
                    arguments.whole(Argument.MAX_DISTINCT).orElse(HighMomentMeasure.DEFAULT_MAX_DISTINCT),
                    arguments.overload().has(Argument.WEIGHT)));
        }
    },
    ENTROPY {
        @Override
        Optional<Measure> measure(Arguments arguments) {
            return Optional.of(new EntropyMeasure(epsilon(arguments)));
        }
    },
    HEAVY_HITTERS {
        @Override
        Kind kind(Arguments arguments) {
            return new HeavyHitterKind(arguments.real(Argument.THRESHOLD).orElseThrow());
        }
    },
    TOP_K {
        @Override
        Kind kind(Arguments arguments) {
            long k = arguments.whole(Argument.K).orElseThrow();
            OptionalDouble threshold = arguments.real(Argument.THRESHOLD);
            return threshold.isEmpty() ? TopKKind.of(k) : TopKKind.of(k, threshold.getAsDouble());
        }
    },
    PROFILE {
        @Override
        Kind kind(Arguments arguments) {
            return ProfileKind.of(arguments.whole(Argument.K).orElse(ProfileKind.DEFAULT_K));
        }
    };

    /** Empty unless it is one number. */
    Optional<Measure> measure(Arguments arguments) {
        return Optional.empty();
    }

    Kind kind(Arguments arguments) {
        Measure measure = measure(arguments).orElseThrow();
        OptionalLong span = arguments.whole(Argument.SPAN);
        PositionType position = arguments.overload().position();
        return span.isEmpty()
                ? new FrequencyKind(measure)
                : new SlidingKind(measure, position.positions(), position.spanTicks(span.getAsLong()));
    }

    private static double epsilon(Arguments arguments) {
        return arguments.real(Argument.EPSILON).orElse(Measure.DEFAULT_EPSILON);
    }
}
