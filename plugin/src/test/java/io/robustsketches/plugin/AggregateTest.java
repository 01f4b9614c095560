package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.testing.Measured;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class AggregateTest {
    private static final String SMALL =
            " FROM (VALUES ('a', 1, 2), ('a', 2, 1), ('b', 3, 1), ('c', 4, -1), (NULL, 9, 5), ('d', NULL, NULL)) v(x, t, w)";
    private final Engine engine = Engine.shared();

    static Stream<String> statistics() {
        return Stream.of("0", "0.5", "1.5", "2", "entropy");
    }

    static String call(String name, String value, String more) {
        return (name.equals("entropy") ? "robust_entropy(" + value : "robust_fp(" + value + ", " + name) + more + ")";
    }

    static String exact(String name) {
        return name.equals("entropy") ? "log2(sum(n)) - sum(n * log2(n)) / sum(n)" : "sum(power(n, " + name + "))";
    }

    @Test
    void smallInputsAreExactAndNullsAreSkipped() {
        assertThat(engine.row(
                        "SELECT robust_fp(x, 0), robust_fp(x, 1), robust_fp(x, 2), robust_fp(x, 8), l2_heavy_hitters(x, 0.5)"
                                + SMALL))
                .containsExactly(4.0, 5.0, 7.0, 259.0, Map.of("a", 2L));
        assertThat(engine.row(
                        "SELECT robust_fp_weighted(x, w, 2), robust_fp_weighted(x, w, 1), robust_fp_weighted(x, w, 0),"
                                + " sliding_fp(x, t, 2, 3), sliding_entropy(x, t, 2), l2_heavy_hitters_weighted(x, abs(w), 0.9)"
                                + SMALL))
                .containsExactly(11.0, 5.0, 3.0, 3.0, 1.0, Map.of("a", 3L));
        assertThat(engine.number("SELECT robust_entropy_weighted(x, t)" + SMALL))
                .isCloseTo(1.5709505944546687, within(1e-12));
    }

    /** Trino hands over strings that are neighbours in their block, that have gaps between them, or that are in a dictionary. */
    @Test
    void stringsOfEveryLengthCountOnceWhereverTheyLie() {
        String rows =
                " FROM (SELECT t, rpad(CAST(t % 300 AS varchar), 3 + t % 300, '.') AS s FROM TABLE(sequence(0, 5999)) n (t))";
        assertThat(engine.row(
                        "SELECT robust_fp(s, 2), robust_fp(s, 2) FILTER (WHERE t % 7 > 0), robust_fp(NULLIF(s, '0..'), 2)"
                                + rows))
                .containsExactly(300.0 * 20 * 20, 258.0 * 17 * 17 + 42.0 * 18 * 18, 299.0 * 20 * 20);
        assertThat(engine.number("SELECT robust_fp(s, 2)" + rows + " CROSS JOIN UNNEST(sequence(1, 1 + t % 2))"))
                .isEqualTo(150.0 * 20 * 20 + 150.0 * 40 * 40);
    }

    @Test
    void noRowsGiveZeroOrNull() {
        for (String where : List.of(" WHERE t > 100", " WHERE x IS NULL", " WHERE x IS NULL GROUP BY t")) {
            assertThat(engine.row(
                            "SELECT robust_fp(x, 2), robust_entropy(x), sliding_fp(x, t, 0, 1), l2_heavy_hitters(x, 0.1),"
                                    + " fp_sketch(x, 2, 0.1, 1), sliding_entropy_sketch(x, t, 5, 0.1, 1)" + SMALL
                                    + where))
                    .containsExactly(0.0, 0.0, 0.0, null, null, null);
        }
        assertThat(engine.value("SELECT robust_fp(NULL, 2)")).isEqualTo(0.0);
    }

    @Test
    void everyOverloadRunsWithNamedArgumentsAsAnAggregateAndOverAFrame() {
        for (boolean window : new boolean[] {false, true}) {
            // Trino cannot compile its loop for seven arguments; BusyClusterTest runs those with that loop switched
            // off.
            List<Overload> overloads = Overload.ALL.stream()
                    .filter(overload -> window || overload.arguments().size() < 6)
                    .toList();
            String calls = overloads.stream()
                    .map(overload -> namedCall(overload, window ? " OVER (ORDER BY t)" : ""))
                    .collect(Collectors.joining(", "));
            assertThat(engine.row("SELECT " + calls + " FROM (VALUES (7, 1)) v(x, t)"))
                    .zipSatisfy(
                            overloads,
                            (answer, overload) -> assertThat(answer)
                                    .isEqualTo(
                                            switch (overload.aggregate().subject()) {
                                                case MOMENT -> overload.has(Argument.WEIGHT) ? 9.0 : 1.0;
                                                case ENTROPY -> 0.0;
                                                case TOP_K, PROFILE -> overload.has(Argument.WEIGHT) ? 3L : 1L;
                                                case HEAVY_HITTERS ->
                                                    Map.of(7, overload.has(Argument.WEIGHT) ? 3L : 1L);
                                            }));
        }
    }

    private static String namedCall(Overload overload, String over) {
        // Under OVER, Trino also checks the types in the order in which they are written.
        String call = (over.isEmpty() ? overload.arguments().reversed() : overload.arguments())
                .stream()
                        .map(argument -> ", " + argument.sqlName() + " => "
                                + switch (argument) {
                                    case WEIGHT, K, SEED, MAX_DISTINCT -> "3";
                                    case P -> "2";
                                    case THRESHOLD, EPSILON -> "0.25";
                                    case SPAN -> overload.position() == PositionType.BIGINT ? "5" : "INTERVAL '1' DAY";
                                    case POSITION ->
                                        switch (overload.position()) {
                                            case BIGINT -> "t";
                                            case DATE -> "DATE '2020-01-01'";
                                            case TIMESTAMP -> "TIMESTAMP '2020-01-01 00:00:00'";
                                            case TIMESTAMP_WITH_TIME_ZONE -> "TIMESTAMP '2020-01-01 00:00:00 UTC'";
                                        };
                                })
                        .collect(Collectors.joining("", overload.aggregate().name() + "(value => x", ")" + over));
        if (overload.aggregate().result() != Result.SKETCH) {
            return overload.aggregate().countsNulls()
                    ? "(" + call + ").row_count"
                    : overload.has(Argument.K) ? "(" + call + ")[1].estimate" : call;
        }
        return overload.has(Argument.THRESHOLD)
                ? "sketch_heavy_hitters(" + call + ", 0)"
                : "sketch_estimate(" + call + ")";
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void singleGroupedAndDistributedResultsAgree(String name) {
        String call = call(name, "x", ", 0.1, 42");
        double distributed = engine.number("SELECT " + call + " FROM events WHERE g = 1");
        double truth = engine.number(
                "SELECT " + exact(name) + " FROM (SELECT count(*) AS n FROM events WHERE g = 1 GROUP BY x)");
        assertThat(Math.abs(Measured.parse(name).error(distributed, truth)))
                .as("a sketch's error")
                .isBetween(1e-9, 0.1);
        String grouped =
                "SELECT max(v) FILTER (WHERE g = 1) FROM (SELECT g, " + call + " AS v FROM events GROUP BY %s)";
        assertThat(List.of(
                        engine.number("SELECT " + call
                                + " FROM (SELECT array_agg(x) AS a FROM events WHERE g = 1), UNNEST(a) u(x)"),
                        engine.number("SELECT " + call + " FILTER (WHERE g = 1) FROM events"),
                        engine.number(grouped.formatted("g")),
                        engine.number(grouped.formatted("g"), "prefer_partial_aggregation", "false"),
                        engine.number(grouped.formatted("GROUPING SETS ((g), ())"))))
                .allSatisfy(answer -> assertThat(answer).isCloseTo(distributed, withinPercentage(1e-9)));
    }

    @Test
    @Tag("long")
    void distinctCountsEachValueOnce() {
        double distinct = engine.number("SELECT count(DISTINCT x) FROM events");
        assertThat(engine.number("SELECT robust_fp(DISTINCT x, 2, 0.05, 1) FROM events"))
                .isCloseTo(distinct, withinPercentage(5));
        assertThat(engine.number("SELECT robust_fp(DISTINCT g, 2) FROM events")).isEqualTo(4);
        for (String strategy : List.of("single_step", "mark_distinct", "pre_aggregate", "split_to_subqueries")) {
            assertThat(engine.row(
                            "SELECT robust_fp(g, 2), count(DISTINCT g), robust_fp(DISTINCT t % 7, 1) FROM events WHERE t < 8",
                            "distinct_aggregations_strategy", strategy))
                    .containsExactly(16.0, 4L, 7.0);
        }
    }

    @Test
    void heavyHittersAgreeAndComeLargestFirst() {
        Object expected = engine.value(
                "SELECT array_agg(s ORDER BY n DESC) FROM (SELECT s, count(*) AS n FROM events GROUP BY s) WHERE n > 10000");
        assertThat(expected).isEqualTo(List.of("value number -1", "value number -2"));
        assertThat(
                        engine.row(
                                "SELECT map_keys(l2_heavy_hitters(s, 0.3)), map_keys(l2_heavy_hitters(x, 0.3)),"
                                        + " json_extract_scalar(sketch_describe(l2_heavy_hitters_sketch(s, 0.3, 1)), '$.exact') FROM events"))
                .containsExactly(expected, List.of(-1L, -2L), "false");
        assertThat(engine.rows("SELECT DISTINCT map_keys(l2_heavy_hitters(s, 0.3)) FROM events GROUP BY g"))
                .containsExactly(List.of(expected));
    }

    @Test
    void eachQueryHasItsOwnKeyUnlessASeedIsGiven() {
        String sql = "SELECT robust_fp(x, 0.5, 0.2%s) FROM events";
        assertThat(engine.number(sql.formatted("")))
                .isNotCloseTo(engine.number(sql.formatted("")), withinPercentage(1e-9));
        assertThat(engine.number(sql.formatted(", 5")))
                .isCloseTo(engine.number(sql.formatted(", 5")), withinPercentage(1e-9));
        assertThat(engine.number(sql.formatted(", sketch_seed()"))).isPositive();
        String seeds =
                "WITH s AS (SELECT sketch_seed() AS v FROM events) SELECT v FROM s UNION SELECT v FROM s UNION SELECT sketch_seed()";
        assertThat(engine.value(seeds)).isNotEqualTo(engine.value(seeds));
    }

    @Test
    @Tag("long")
    void argumentsMayDifferBetweenGroups() {
        assertThat(engine.rows("SELECT robust_fp(t % 8, g, 0.1, g) FROM events WHERE t < 80 GROUP BY g ORDER BY g"))
                .containsExactly(List.of(2.0), List.of(20.0), List.of(200.0), List.of(2000.0));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "robust_fp(x, 2.5) | p must be 0, from 0.1 to 2, or an integer from 3 to 8",
                "robust_fp(x, 0.05) | p must be",
                "robust_fp(x, -1) | p must be",
                "robust_fp(x, 9) | p must be",
                "robust_fp(x, nan()) | p must be",
                "robust_fp(x, NULL) | p must be 0, from 0.1 to 2, or an integer from 3 to 8, but is NULL",
                "robust_fp(x, 2, 0) | epsilon must be",
                "robust_fp(x, p => 2, epsilon => 1) | epsilon must be",
                "robust_fp(x, 2, 0.0002) | the limit is 268 MB: raise epsilon",
                "robust_fp(x, 2, 0.1, NULL) | seed must be a bigint, but is NULL",
                "robust_fp(x, 3, 0.1, 1, 0) | max_distinct must be at least 1",
                "robust_fp(x, 4, 0.1, 1, 1000000000000) | lower max_distinct",
                "robust_fp(x, g % 2) | p must be the same for all rows",
                "robust_fp(x, 2, 0.1, g) | seed must be the same for all rows",
                "robust_entropy(x, nan()) | epsilon must be",
                "robust_entropy(x, 0.1 + g * 0.1) | epsilon must be the same for all rows",
                "robust_entropy_weighted(x, -1) | A weight must be at least 0",
                "robust_fp_weighted(x, -1, 3) | A weight must be at least 0",
                "robust_fp_weighted(x, 4611686018427387904, 2) | overflow",
                "robust_fp_weighted(x, -9223372036854775808, 2) | overflow",
                "l2_heavy_hitters_weighted(x, 4611686018427387904, 0.1) | overflow",
                "l2_top_k(x, 0) | k must be from 1 to 10,000, but is 0",
                "l2_top_k(x, 10001) | k must be from 1 to 10,000",
                "l2_top_k(x, NULL) | k must be from 1 to 10,000, but is NULL",
                "l2_top_k(x, 1 + g) | k must be the same for all rows",
                "l2_top_k(x, 3, 2) | threshold must be",
                "l2_top_k_weighted(x, -1, 3) | A weight must be at least 0",
                "l2_heavy_hitters(x, 0) | threshold must be above 0 and at most 1",
                "l2_heavy_hitters(x, 0.001) | raise threshold",
                "sliding_fp(x, t, 2, 0) | span must be above 0",
                "sliding_fp(x, t, 2, CAST(NULL AS bigint)) | span must be above 0, but is NULL",
                "sliding_entropy(x, DATE '2020-01-01', INTERVAL '-1' DAY) | span must be above 0",
                "sliding_fp(x, t, 2, 1 + g) | span must be the same for all rows"
            })
    @Tag("long")
    void badArgumentsAreNamed(String call, String message) {
        engine.assertInvalid("SELECT " + call + " FROM events WHERE t < 100", message);
        engine.assertInvalid("SELECT " + call + " OVER (ORDER BY t) FROM events WHERE t < 100", message);
    }

    @Test
    void valuesMustBeComparable() {
        engine.assertFails("SELECT robust_fp(empty_approx_set(), 2)", "FUNCTION_NOT_FOUND", "robust_fp");
    }

    @Test
    void everyFunctionIsDescribed() {
        assertThat(engine.rows("SHOW FUNCTIONS").stream()
                        .filter(row -> row.getFirst().toString().matches("(robust|sliding|sketch|l2|fp|entropy)_.*")))
                .hasSizeGreaterThan(Overload.ALL.size())
                .allSatisfy(row -> assertThat(row.get(5).toString()).hasSizeGreaterThan(10));
    }
}
