package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each function, estimator and framework under {@code GROUP BY} and {@code OVER}. */
@Tag("long")
class FunctionsTest extends OnSharedCluster {
    @Test
    void everyFunctionRunsOverFrames() throws SQLException {
        String calls =
                "robust_fp(x, 2, 0.2) OVER w AS f, robust_entropy(x, 0.5) OVER w AS e, l2_heavy_hitters(x, 0.5) OVER w AS h,"
                        + " l2_top_k(x, 1) OVER w AS k, sketch_estimate(sketch_merge(IF(t %% 100000 = 0, (SELECT fp_sketch(1, 2, 0.1, 1)))) OVER w) AS m, sliding_fp(x, t, 0, 10) OVER w AS s, sliding_entropy(ARRAY[x * 1e0], t, 8) OVER w AS b";
        String query = "SELECT f, e, h[-1], s, b, k[1].estimate, m FROM (SELECT t, " + calls
                + " FROM (SELECT t, IF(t %% 100 = 0, -1, t) AS x"
                + " FROM (SELECT sequential_number AS t FROM TABLE(sequence(1, 300000)))) WINDOW w AS (ORDER BY t %s)) WHERE t = 300000";
        List<Object> growing = sql.run(query.formatted("")).rows().getFirst();
        assertNear(growing.get(0), 9_297_000, 40);
        assertThat(growing.get(0)).as("the framework's answer").isNotEqualTo(9_297_000.0);
        assertThat((double) growing.get(1)).isCloseTo(18.08, within(1.0));
        assertThat(growing.subList(2, 7)).containsExactly(3000L, 10.0, 3.0, 3000L, 9.0);
        List<Object> sliding =
                sql.run(query.formatted("ROWS 9999 PRECEDING")).rows().getFirst();
        assertThat(sliding.get(0)).isEqualTo(19_900.0);
        assertThat((double) sliding.get(1)).isCloseTo(13.2213, within(1e-4));
        assertThat(sliding.subList(2, 7)).containsExactly(100L, 10.0, 3.0, 100L, 1.0);
    }

    @Test
    void everyAggregateRunsUnderGroupBy() throws SQLException {
        assertThat(sql.run(
                                "SELECT DISTINCT robust_fp(t / 30000, 0), round(robust_entropy(t / 1500000), 9), cardinality(l2_heavy_hitters(t / 1000000, 0.5)), l2_top_k_weighted(t / 1000000, t / 1000000, 1)[1].estimate,"
                                        + " sliding_fp(t, t, 2, 6000) FROM TABLE(sequence(0, 2999999)) s (t) GROUP BY t % 1000")
                        .rows())
                .containsExactly(List.of(100.0, 1.0, 3L, 2000L, 6.0));
    }

    /** In each group, one value weighs as much as 2^17 others together: one bit, and half of 17. */
    @Test
    void weightsCountUnderGroupBy() throws SQLException {
        assertThat(sql.run("""
                SELECT entropy, sketch_estimate(spread), hitters[0], sketch_frequency(counts, 0).estimate,
                  json_extract_scalar(sketch_describe(spread), '$.exact'), json_extract_scalar(sketch_describe(counts), '$.exact')
                FROM (SELECT robust_entropy_weighted(t, weight, 0.1, 1) AS entropy, entropy_sketch_weighted(t, weight, 0.1, 1) AS spread,
                        l2_heavy_hitters_weighted(t, weight, 0.2, 1) AS hitters, l2_heavy_hitters_sketch_weighted(t, weight, 0.2, 1) AS counts
                      FROM (SELECT g, t, IF(t = 0, 131072, 1) AS weight FROM TABLE(sequence(0, 131072)) s (t), (VALUES 0, 1) v (g))
                      GROUP BY g)""").rows()).hasSize(2).allSatisfy(row -> {
            assertThat((double) row.get(0)).isCloseTo(9.5, within(0.1));
            assertThat((double) row.get(1)).isCloseTo(9.5, within(0.1));
            assertNear(row.get(2), 131_072, 1);
            assertNear(row.get(3), 131_072, 1);
            assertThat(row).endsWith("false", "false");
        });
    }

    /** Two days of 100,000 values that share half, and a value with 5,000 rows on the first and 9,000 on the second. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT day, %s FROM visits GROUP BY day",
                "SELECT * FROM (SELECT day, t, %s FROM visits WINDOW w AS (PARTITION BY day)) WHERE t = 0"
            })
    void sketchesOfGroupsAndOfFramesAreComparedAndLookedUp(String form) throws SQLException {
        String over = form.contains("WINDOW") ? " OVER w" : "";
        String calls = ("fp_sketch(x, 0, 0.05, 1)%1$s AS users, entropy_sketch(x, 0.1, 1)%1$s AS spread,"
                        + " l2_heavy_hitters_sketch(x, 0.2, 1)%1$s AS hitters, l2_top_k_weighted(x, 2, 1, 0.2, 1)%1$s AS top,"
                        + " fp_sketch(IF(x %% 2 = 0, x), 0, 0.05, 1)%1$s AS even_users")
                .formatted(over);
        List<Object> row = sql.run("""
                WITH visits AS (
                  SELECT day, t, IF(t < 100000, t + 50000 * day, -1) AS x
                  FROM TABLE(sequence(0, 108999)) s (t), (VALUES 0, 1) d (day) WHERE t < 105000 + 4000 * day),
                daily AS (%s)
                SELECT sketch_overlap(users, old_users).estimate, sketch_divergence(spread, old_spread),
                  sketch_heavy_changes(old_hitters, hitters, BIGINT '0')[-1], sketch_frequency(hitters, -1).estimate,
                  sketch_top_k(hitters, 1, BIGINT '0')[1].value, top[1].estimate,
                  any_match(ARRAY[users, spread, hitters], s -> json_extract_scalar(sketch_describe(s), '$.exact') = 'true'),
                  sketch_overlap(ARRAY[users, old_users], ARRAY[even_users]).estimate, sketch_trends(old_hitters, hitters, BIGINT '0')[1].expected
                FROM (SELECT *, lag(users) OVER w AS old_users, lag(spread) OVER w AS old_spread, lag(hitters) OVER w AS old_hitters
                      FROM daily WINDOW w AS (ORDER BY day))
                WHERE day = 1""".formatted(form.formatted(calls))).rows().getFirst();
        assertNear(row.get(0), 50_001, 10);
        assertThat((double) row.get(1)).isCloseTo(0.471, within(0.1));
        assertNear(row.get(2), 4000, 2);
        assertNear(row.get(3), 9000, 1);
        assertThat(row.get(4)).isEqualTo(-1L);
        assertNear(row.get(5), 18_000, 1);
        assertThat(row.get(6)).as("any is still exact").isEqualTo(false);
        assertNear(row.get(7), 25_001, 15);
        assertNear(row.get(8), 5000 * 109.0 / 105, 2);
    }

    /** Each day has 300,000 singletons, a value with 3,000 rows, and 1,000 NULLs. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT robust_profile(x) AS p FROM visits GROUP BY day",
                "SELECT p FROM (SELECT t, robust_profile(x) OVER (PARTITION BY day) AS p FROM visits) WHERE t = 0"
            })
    void groupsAndFramesAreProfiled(String form) throws SQLException {
        assertThat(sql.run("""
                WITH visits AS (
                  SELECT day, t, CASE WHEN t < 300000 THEN t WHEN t < 303000 THEN -1 END AS x
                  FROM TABLE(sequence(0, 303999)) s (t), (VALUES 0, 1) d (day))
                SELECT p.row_count, p.null_count, p.is_exact, p.top[1].value, p.top[1].estimate, p.distinct_count, p.self_join_size, p.entropy
                FROM (%s)""".formatted(form)).rows()).hasSize(2).allSatisfy(row -> {
            assertThat(row).startsWith(304_000L, 1000L, false, -1L);
            assertNear(row.get(4), 3000, 3);
            assertNear(row.get(5), 300_001, 10);
            assertNear(row.get(6), 9_300_000, 10);
            assertThat((double) row.get(7)).isCloseTo(18.095, within(0.1));
        });
    }

    /** The estimators and frameworks that the tests above do not reach, each over distinct values. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "fp_sketch_weighted(t, 1, 0, 0.1, 1); 200000; 200000; 10",
                "sliding_fp_sketch(t, t, 0, 100000, 0.1, 1); 200000; 100000; 10",
                "sliding_entropy_sketch(t, t, 131072, 0.5, 1); 200000; 17; 2.9",
                "sliding_fp_sketch(t, t, 3, 5000000, 0.1, 1); 5000000; 5000000; 10",
                "sketch_append(robust_fp_monitor(2, 0.2), histogram(t)); 200000; 200000; 40",
                "sketch_append(sketch_append(robust_fp_monitor(2, 0.2, 50), histogram(t)),"
                        + " map_agg(t, -1) FILTER (WHERE t % 2 = 0)); 200000; 100000; 40",
                "sketch_append(robust_entropy_monitor(0.5), histogram(t)); 262144; 18; 5.5",
                "sketch_append(l2_heavy_hitters_monitor(0.2), histogram(t)); 250000; 500; 40"
            })
    void storedStatesAnswerOnceSketched(String state, int rows, double truth, double percent) throws SQLException {
        List<Object> row = sql.run(
                        "SELECT json_extract_scalar(sketch_describe(state), '$.exact'), sketch_estimate(state)"
                                + " FROM (SELECT " + state + " AS state"
                                + " FROM (SELECT sequential_number AS t FROM TABLE(sequence(1, " + rows + "))))")
                .rows()
                .getFirst();
        assertThat(row.getFirst()).isEqualTo("false");
        assertNear(row.getLast(), truth, percent);
    }
}
