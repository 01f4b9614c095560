package io.robustsketches.internal.robust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.OpenSessions;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class TurnstileFrameworkTest {
    private static final int ITEMS = 20_000;
    private static final double EPSILON = 0.25;

    /** A framework that took over from exact counts, and the truth beside it. */
    private static final class Run {
        final Spec spec;
        final RobustEstimate estimate;
        final Truth truth;
        double worst;

        Run(double p, long twists, long seed) {
            spec = Feeder.spec(Measured.moment(p).turnstile(EPSILON, twists), seed);
            estimate = new RobustEstimate(Feeder.plan(spec.kind()).statistic());
            truth = new Truth(Measured.moment(p), 5 * ITEMS);
            append(IntStream.range(0, ITEMS), item -> 1 + item % 3);
            estimate.startFramework(Feeder.plan(spec.kind()), spec.key());
        }

        void append(IntStream items, IntToLongFunction weight) {
            int[] all = items.toArray();
            CountList batch = new CountList(all.length);
            for (int item : all) {
                batch.add(spec.key().fingerprint(item), weight.applyAsLong(item));
                truth.add(item, weight.applyAsLong(item));
            }
            estimate.append(batch);
            worst = Math.max(worst, truth.error(estimate.value()));
        }

        void delete(int from, int to) {
            append(IntStream.range(from, to), item -> -1 - item % 3);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 0.5, 1, 1.5, 2})
    void staysWithinEpsilonWhile99PercentIsTakenBack(double p) {
        for (int batch : new int[] {50, ITEMS / 100 * 99}) {
            double[] errors = Tally.overSeeds(6, seed -> {
                Run stream = new Run(p, 60, seed);
                for (int from = 0; from < ITEMS / 100 * 99; from += batch) {
                    stream.delete(from, from + batch);
                }
                assertThat(stream.estimate.isExact()).isFalse();
                double worst = stream.worst;
                stream.delete(ITEMS / 100 * 99, ITEMS);
                assertThat(stream.estimate.value()).isZero();
                return worst;
            });
            Tally.assertWithin(errors, EPSILON, 0.05);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 0.5, 1, 1.5, 2})
    void staysWithinEpsilonWhileTheValuesTurnOverAndThenGrow(double p) {
        double[] errors = Tally.overSeeds(6, seed -> {
            Run stream = new Run(p, 30, seed);
            for (int from = 0; from < 4 * ITEMS; from += 400) {
                stream.append(IntStream.range(ITEMS + from, ITEMS + from + 400), item -> 1 + item % 3);
                if (from < 3 * ITEMS) {
                    stream.delete(from, from + 400);
                }
            }
            assertThat(stream.estimate.isExact()).isFalse();
            return stream.worst;
        });
        Tally.assertWithin(errors, EPSILON, 0.05);
    }

    @Test
    void turnoverAloneSpendsTwists() {
        Run stream = new Run(2, 1, 1);
        assertThatThrownBy(() -> stream.append(
                        IntStream.range(0, 2 * ITEMS), item -> item < ITEMS ? -1 - item % 3 : 1 + (item - ITEMS) % 3))
                .hasMessageContaining("max_twists");
    }

    @Test
    void hundredsOfTwistsAllHoldIn95StreamsOf100() {
        double[] errors = Tally.overSeeds(120, new OpenSessions(0.3, 400)::worstError);
        assertThat(Arrays.stream(errors).filter(error -> error > 0.3).count()).isLessThanOrEqualTo(6);
    }
}
