package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.testing.Measured;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlidingTest {
    private final Engine engine = Engine.shared();

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "BIGINT '-9223372036854775808', -9223372036854775807, -9223372036854775807, 0 | 9223372036854775807 | 1",
                "BIGINT '-9223372036854775808', -9223372036854775807 | 5 | 2",
                "-7, -5, -4, -4, -1 | 4 | 3",
                "DATE '1969-12-30', DATE '1969-12-31', DATE '1970-01-01' | INTERVAL '2' DAY | 2",
                "DATE '1969-12-30', DATE '1969-12-31', DATE '1970-01-01' | INTERVAL '49' HOUR | 3",
                "TIMESTAMP '2020-01-01 00:00:00', TIMESTAMP '2020-01-01 00:00:01', TIMESTAMP '2020-01-01 00:00:02' | INTERVAL '2' SECOND | 2",
                "TIMESTAMP '1960-01-01 00:00:00.000000000002', TIMESTAMP '1960-01-01 00:00:00.000000000003', TIMESTAMP '1960-01-01 00:00:01.000000000002' | INTERVAL '1' SECOND | 2",
                "TIMESTAMP '2020-01-01 01:00:00 +01:00', TIMESTAMP '2020-01-01 00:30:00 UTC', TIMESTAMP '2019-12-31 20:00:00 -05:00' | INTERVAL '1' HOUR | 2",
                "TIMESTAMP '2020-01-01 00:00:00.000999999998 UTC', TIMESTAMP '2020-01-01 00:00:00.000999999999 UTC', TIMESTAMP '2020-01-01 01:00:00.001999999998 +01:00' | INTERVAL '0.001' SECOND | 2"
            })
    @Tag("long")
    void theEdgeIsExactForEveryTypeOfPosition(String positions, String span, double inside) {
        String from = " FROM UNNEST(ARRAY[" + positions + "]) WITH ORDINALITY u(position, x)";
        String call = "sliding_fp(x, position, 2, " + span + ")";
        assertThat(engine.row("SELECT " + call + ", sketch_estimate(sliding_fp_sketch(x, position, 0, " + span
                        + ", 0.1, 1), " + span + ")" + from))
                .containsOnly(inside);
        assertThat(engine.number(
                        "SELECT " + call + " OVER (ORDER BY position)" + from + " ORDER BY position DESC LIMIT 1"))
                .isEqualTo(inside);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.5", "1.5", "2", "entropy"})
    @Tag("long")
    void sketchesOfSourcesAndOfDaysMergeAndAnswerAnyLookBack(String name) {
        String time = "date_add('second', t, TIMESTAMP '2020-01-01 00:00:00.000000001 UTC')";
        String arguments = "(s, " + time + (name.equals("entropy") ? "" : ", " + name) + ", INTERVAL '4' DAY, 0.25, 1)";
        String function = name.equals("entropy") ? "sliding_entropy" : "sliding_fp";
        for (int hours : new int[] {96, 29}) {
            double truth = engine.number("SELECT " + AggregateTest.exact(name)
                    + " FROM (SELECT count(*) AS n FROM events WHERE t > 399999 - " + hours * 3600 + " GROUP BY x)");
            for (String group : List.of("g", "t / 86400")) {
                List<Object> row = engine.row(
                        ("SELECT sketch_estimate(s, %1$s), sketch_bounds(s, %1$s).lower, sketch_bounds(s, %1$s).upper"
                                        .formatted("INTERVAL '" + hours + "' HOUR"))
                                + " FROM (SELECT sketch_merge(s) AS s FROM (SELECT " + function + "_sketch" + arguments
                                + " AS s FROM events GROUP BY " + group + "))");
                assertThat(row.get(1)).as("the bounds of a sketch").isNotEqualTo(row.get(2));
                assertThat(truth).isBetween((double) row.get(1), (double) row.get(2));
                assertThat(Measured.parse(name).error((double) row.get(0), truth))
                        .isCloseTo(0, within(0.25));
            }
            if (hours == 96) {
                double answer = engine.number("SELECT " + function + arguments + " FROM events");
                assertThat(Math.abs(Measured.parse(name).error(answer, truth))).isBetween(1e-9, 0.25);
            }
        }
    }

    /** The burst is light in each of 16 sketches, and nine times the window's own F_2 once they are merged. */
    @Test
    @Tag("long")
    void aBurstJustOutsideTheLookBackDoesNotShowAfterAMerge() {
        String rows = "SELECT t, t AS x, t % 16 AS part FROM " + Engine.numbers(4_000_000)
                + " UNION ALL SELECT 1050000 + t / 5, -1, t % 16 FROM " + Engine.numbers(5000);
        for (int seed = 1; seed <= 4; seed++) {
            assertThat(engine.number(
                            "SELECT sketch_estimate(sketch_merge(s), 2899000) FROM (SELECT sliding_fp_sketch(x, t, 2, 4000000, 0.1, "
                                    + seed + ") AS s FROM (" + rows + ") GROUP BY part)"))
                    .isCloseTo(2_899_000, withinPercentage(10));
        }
    }

    @Test
    void aLookBackMustFitItsSketch() {
        String sketch = "sliding_fp_sketch(1, 1, 2, 10, 0.1, 1)";
        engine.assertInvalid(
                "SELECT sketch_estimate(" + sketch + ", 11)",
                "span must be at most the 10 that the sketch was built for");
        engine.assertInvalid("SELECT sketch_bounds(" + sketch + ", 0)", "span must be above 0");
        engine.assertInvalid("SELECT sketch_estimate(" + sketch + ", INTERVAL '1' SECOND)", "span must be a bigint");
        engine.assertInvalid(
                "SELECT sketch_estimate(fp_sketch(1, 2, 0.1, 1), 1)", "Only a sliding sketch takes a span");
    }
}
