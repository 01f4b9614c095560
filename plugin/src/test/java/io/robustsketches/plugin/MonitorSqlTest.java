package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.testing.Measured;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MonitorSqlTest {
    private final Engine engine = Engine.shared();

    /** Keeps a monitor in a table, one row for each version. */
    private final class Stored {
        private final String table = "monitor_" + UUID.randomUUID().toString().replace("-", "");
        private int version;

        /** With a known key, so that the test is the same every time. */
        Stored(Kind kind) {
            byte[] empty = MonitorState.create(kind, Key.fromSeed(1)).toBytes();
            engine.rows("CREATE TABLE %s AS SELECT 0 AS version, X'%s' AS m"
                    .formatted(table, HexFormat.of().formatHex(empty)));
        }

        void append(String counts) {
            engine.rows("INSERT INTO %1$s SELECT version + 1, sketch_append(m, %2$s) FROM %1$s WHERE version = %3$d"
                    .formatted(table, counts, version));
            version++;
        }

        Object read(String expression) {
            return engine.value("SELECT %s FROM %s WHERE version = %d".formatted(expression, table, version));
        }

        void assertSketched() {
            assertThat(read("json_extract_scalar(sketch_describe(m), '$.exact')"))
                    .isEqualTo("false");
        }
    }

    @ParameterizedTest
    @CsvSource({"0,0.1", "0.5,0.25", "2,0.2", "entropy,0.5"})
    @Tag("long")
    void aMonitorInATableFollowsItsStream(String name, double epsilon) {
        Stored monitor = new Stored(Measured.parse(name).monitor(epsilon));
        monitor.append("(SELECT histogram(s) FROM events WHERE false)");
        assertThat(monitor.read("sketch_estimate(m)")).isEqualTo(0.0);
        for (int end = 100_000; end <= 400_000; end += 100_000) {
            monitor.append("(SELECT histogram(s) FROM events WHERE t >= %d AND t < %d)".formatted(end - 100_000, end));
            double truth = engine.number("SELECT " + AggregateTest.exact(name)
                    + " FROM (SELECT count(*) AS n FROM events WHERE t < " + end + " GROUP BY s)");
            assertThat(Measured.parse(name).error((double) monitor.read("sketch_estimate(m)"), truth))
                    .isCloseTo(0, within(epsilon));
        }
        monitor.assertSketched();
    }

    @Test
    @Tag("long")
    void aMonitorOfHeavyHittersListsLongValues() {
        Stored monitor = new Stored(new HeavyHitterMonitorKind(0.3));
        monitor.append("(SELECT histogram(s) FROM events WHERE x >= 0)");
        assertThat(monitor.read("sketch_heavy_hitters(m, CAST(NULL AS varchar))"))
                .isEqualTo(Map.of());
        monitor.append("(SELECT histogram(s) FROM events WHERE x < 0)");
        monitor.assertSketched();
        assertThat(monitor.read("map_keys(sketch_heavy_hitters(m, CAST(NULL AS varchar)))"))
                .isEqualTo(List.of("value number -1", "value number -2"));
    }

    @Test
    @Tag("long")
    void aMonitorTakesDeletionsUntilItsTwistsAreUsedUpAndThenLosesNothing() {
        Stored monitor = new Stored(Measured.moment(2).turnstile(0.2, 9));
        String change = "(SELECT map_agg(t, %d) FROM " + Engine.numbers(49_500) + ")";
        monitor.append("(SELECT histogram(t) FROM " + Engine.numbers(50_000) + ")");
        monitor.assertSketched();
        monitor.append(change.formatted(-1));
        assertThat((double) monitor.read("sketch_estimate(m)")).isCloseTo(500, withinPercentage(20));
        monitor.append(change.formatted(1));
        assertThatThrownBy(() -> monitor.append(change.formatted(-1))).hasMessageContaining("max_twists");
        assertThat((double) monitor.read("sketch_estimate(m)")).isCloseTo(50_000, withinPercentage(20));
    }

    /**
     * The adversary is a lambda: it appends ten rows of a value, and ten more if the answer rose by less than 100. With single
     * rows it would gain little, since F_2 is never read below the number of rows.
     */
    private double afterAttack(String start, int values, String append) {
        return engine.number(("SELECT reduce(sequence(1, %1$d), CAST(ROW(%2$s, 150000e0) AS row(varbinary, double)),"
                        + " (s, v) -> transform(ARRAY[%3$s], once -> IF(sketch_estimate(once) - sketch_estimate(s[1]) < 100,"
                        + " ROW(%4$s, s[2] + 400), ROW(once, s[2] + 100)))[1], s -> sketch_estimate(s[1]) / s[2]) FROM singles")
                .formatted(values, start, append.formatted("s[1]"), append.formatted("once")));
    }

    @Test
    @Tag("long")
    void theAttackOnTheSecondMomentBreaksAStoredSketchButNotAMonitor() {
        engine.rows(
                "CREATE TABLE singles AS SELECT array_agg(s ORDER BY t) AS singles FROM (SELECT t / 10 AS t, fp_sketch(t / 10, 2, 0.3, 1) AS s FROM "
                        + Engine.numbers(60_000) + " GROUP BY 1)");
        String honest = " FROM " + Engine.numbers(15_000) + ")";
        assertThat(afterAttack(
                        "(SELECT fp_sketch(-1 - t / 10, 2, 0.3, 1)" + honest, 6000, "sketch_union(%s, singles[v])"))
                .isLessThan(0.5);

        String empty = HexFormat.of()
                .formatHex(MonitorState.create(Measured.moment(2).monitor(0.3), Key.fromSeed(1))
                        .toBytes());
        assertThat(afterAttack(
                        "(SELECT sketch_append(X'" + empty + "', histogram(-1 - t / 10))" + honest,
                        6000,
                        "sketch_append(%s, MAP(ARRAY[v], ARRAY[10]))"))
                .isBetween(0.7, 1.3)
                .isNotEqualTo(1);
    }

    @Test
    void manyMonitorsTakeTheirBatchesOnceUnderGroupBy() {
        engine.rows(
                "CREATE TABLE sites AS SELECT g, robust_fp_monitor(2, 0.1, 5) AS m FROM UNNEST(sequence(0, 4)) u(g)");
        String appended =
                " FROM (SELECT g, batch, sketch_append(m, batch) AS m FROM sites LEFT JOIN (SELECT g, sketch_batch_weighted(m, t % 8, -1) AS batch"
                        + " FROM sites JOIN events USING (g) GROUP BY g) USING (g))";
        assertThat(engine.value("SELECT array_agg(sketch_estimate(m) ORDER BY g)" + appended))
                .isEqualTo(List.of(5e9, 5e9, 5e9, 5e9, 0.0));
        engine.assertInvalid("SELECT sketch_append(m, batch)" + appended, "appended already");
        assertThat(
                        engine.row(
                                "SELECT bool_and(sketch_append(m, NULL) = m), bool_and(sketch_append(monitor => m, counts => NULL) = m), sketch_batch(m, 1) FILTER (WHERE g < 0) FROM sites"))
                .containsExactly(true, true, null);
    }

    /** Frames that grow, slide and skip NULLs. The monitor is exact, so it gives what the aggregate does over the same frame. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ORDER BY t",
                "ORDER BY t ROWS 30 PRECEDING",
                "ORDER BY t ROWS BETWEEN 3 FOLLOWING AND 5 FOLLOWING"
            })
    @Tag("long")
    void aBatchOverAFrameHoldsThatFramesRows(String frame) {
        String monitor = "X'"
                + HexFormat.of()
                        .formatHex(MonitorState.create(Measured.moment(2).monitor(0.3), Key.fromSeed(1))
                                .toBytes())
                + "'";
        assertThat(engine.row(
                        ("SELECT count_if(sketch_estimate(sketch_append(%1$s, plain)) = squares), count_if(sketch_estimate(sketch_append(%1$s, weighted)) = weighted_squares), max(squares) > 1"
                                        + " FROM (SELECT sketch_batch(%1$s, x) OVER w AS plain, robust_fp(x, 2) OVER w AS squares,"
                                        + " sketch_batch_weighted(%1$s, x, NULLIF(t %% 4, 3)) OVER w AS weighted, robust_fp_weighted(x, NULLIF(t %% 4, 3), 2) OVER w AS weighted_squares"
                                        + " FROM (SELECT t, CAST(NULLIF(t %% 13, 5) AS varchar) AS x FROM %2$s) WINDOW w AS (PARTITION BY t %% 2 %3$s))")
                                .formatted(monitor, Engine.numbers(600), frame)))
                .containsExactly(600L, 600L, true);
    }

    @Test
    void aFrameHasOneMonitor() {
        engine.assertInvalid(
                "SELECT sketch_batch(robust_fp_monitor(2, 0.3), t) OVER () FROM " + Engine.numbers(3),
                "monitor must be the same");
    }
}
