package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProfileTest {
    private final Engine engine = Engine.shared();

    private static String fields(String call, String from) {
        return "SELECT p.row_count, p.null_count, p.distinct_count, p.entropy, p.self_join_size, transform(p.top, r -> r.value), p.others_at_most, p.is_exact"
                + " FROM (SELECT " + call + " AS p FROM " + from + ")";
    }

    @Test
    void aSmallProfileIsExactAndCountsNulls() {
        String rows = "(VALUES 'a', 'a', NULL, 'b', 'a long value', NULL, NULL) v(x)";
        List<Object> expected = List.of(7L, 3L, 3L, 1.5, 6.0, List.of("a", "a long value"), 1L, true);
        assertThat(engine.row(fields("robust_profile(x, 2)", rows).replace("p.entropy", "round(p.entropy, 9)")))
                .isEqualTo(expected);
        assertThat(engine.rows(
                        fields("robust_profile(x, 2) OVER ()", rows).replace("p.entropy", "round(p.entropy, 9)")))
                .hasSize(7)
                .containsOnly(expected);
        assertThat(engine.row(fields("robust_profile(x)", rows + " WHERE x IS NULL")))
                .containsExactly(3L, 3L, 0L, 0.0, 0.0, List.of(), 0L, true);
        assertThat(engine.row(fields("robust_profile(x)", rows + " WHERE x = ''")))
                .containsExactly(0L, 0L, 0L, 0.0, 0.0, List.of(), 0L, true);
        engine.assertInvalid("SELECT robust_profile(x, NULL) FROM " + rows, "k must be");
    }

    @Test
    void nullsEnterAndLeaveAFrame() {
        assertThat(engine.rows(
                        "SELECT p.row_count, p.null_count, p.distinct_count FROM (SELECT t, robust_profile(NULLIF(t % 3, 0)) OVER (ORDER BY t ROWS 1 PRECEDING) AS p FROM "
                                + Engine.numbers(4) + ") ORDER BY t"))
                .containsExactly(List.of(1L, 1L, 0L), List.of(2L, 1L, 1L), List.of(2L, 0L, 2L), List.of(2L, 1L, 1L));
    }

    @ParameterizedTest
    @ValueSource(strings = {"mark_distinct", "pre_aggregate"})
    @Tag("long")
    void everyGroupAgreesWithExactSql(String strategy) {
        assertThat(engine.row(
                        "SELECT count(*), count_if(p.row_count = n AND p.null_count = nulls AND p.distinct_count = d) FROM ("
                                + "SELECT robust_profile(y, 3) AS p, count(*) AS n, count_if(y IS NULL) AS nulls, count(DISTINCT y) AS d FROM (SELECT t, IF(t % 7 > 2, x) AS y FROM events) GROUP BY t % 5000)",
                        "distinct_aggregations_strategy", strategy))
                .containsExactly(5000L, 5000L);
    }

    /** 720,000 NULLs, one value with 12,000 rows, and 468,000 values with one. */
    @ParameterizedTest
    @ValueSource(strings = {"", " OVER ()"})
    void aLargeProfileIsWithinTheDefaultEpsilon(String over) {
        List<Object> row = engine.row(fields(
                "robust_profile(IF(t % 10 < 6, NULL, IF(t % 100 = 99, -1, t)), 10, 1)" + over,
                Engine.numbers(1_200_000) + " LIMIT 1"));
        assertThat(row).startsWith(1_200_000L, 720_000L).endsWith(false);
        assertThat((long) row.get(2)).isCloseTo(468_001, withinPercentage(5));
        assertThat((double) row.get(3))
                .isCloseTo((0.975 * Math.log(480_000) + 0.025 * Math.log(40)) / Math.log(2), within(0.05));
        assertThat((double) row.get(4)).isCloseTo(144_468_000, withinPercentage(5));
        assertThat(row.get(5)).isEqualTo(List.of(-1L));
        assertThat((long) row.get(6)).isBetween(1L, 50L);
    }
}
