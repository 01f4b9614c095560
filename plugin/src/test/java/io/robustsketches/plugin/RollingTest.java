package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RollingTest {
    private static final List<String> BUILDERS = List.of(
            "fp_sketch(x, 0, 0.3, 1)",
            "fp_sketch_weighted(x, t % 3 - 1, 2, 0.3, 1)",
            "entropy_sketch(x, 0.5, 1)",
            "l2_heavy_hitters_sketch(x, 0.5, 1)",
            "sliding_fp_sketch(x, t, 0, 5000, 0.5, 1)",
            "sliding_entropy_sketch(x, t, 900, 0.5, 1)");

    private final Engine engine = Engine.shared();

    static Stream<String> frames() {
        return Stream.of(
                "ROWS UNBOUNDED PRECEDING",
                "ROWS 9 PRECEDING",
                "ROWS BETWEEN 12 PRECEDING AND 3 PRECEDING",
                "ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
                "ROWS BETWEEN 8 + day * 7 % 5 PRECEDING AND day % 3 FOLLOWING",
                "RANGE BETWEEN 7 PRECEDING AND 2 FOLLOWING",
                "GROUPS 5 PRECEDING",
                "ROWS BETWEEN 3 FOLLOWING AND 2 FOLLOWING");
    }

    private static String calls(String pattern) {
        return IntStream.range(0, BUILDERS.size())
                .mapToObj(kind -> pattern.replace("?", BUILDERS.get(kind)).replace("#", String.valueOf(kind)))
                .collect(Collectors.joining(", "));
    }

    /** Days 20 to 35 and every seventh are NULL, and a frame of the others has too many values to be exact. */
    @ParameterizedTest
    @MethodSource("frames")
    @Tag("long")
    void aRollingMergeIsThePlainMergeOfItsFrame(String frame) {
        String days = "SELECT t / 1500 * 3 / 4 AS day, "
                + calls("? FILTER (WHERE t / 1500 % 7 > 0 AND t / 1500 NOT BETWEEN 20 AND 35) AS s#")
                + " FROM (SELECT t, t * 31 % 40000 AS x FROM " + Engine.numbers(90_000) + ") GROUP BY t / 1500";
        String plain =
                "sketch_estimate(reduce(array_agg(s#) OVER f, CAST(NULL AS varbinary), (u, s) -> sketch_union(u, s), u -> u))";
        assertThat(engine.rows(
                        "SELECT " + calls("sketch_estimate(sketch_merge(s#) OVER f) IS NOT DISTINCT FROM " + plain)
                                + ", sketch_merge(s0, NULL) OVER f IS NOT DISTINCT FROM sketch_merge(NULL, s0) OVER f FROM ("
                                + days + ") WINDOW f AS (ORDER BY day " + frame + ")"))
                .hasSize(60)
                .allSatisfy(row -> assertThat(row).containsOnly(true));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ROWS 4 PRECEDING", "ROWS 699 PRECEDING", "RANGE BETWEEN 900 PRECEDING AND 200 PRECEDING"})
    @Tag("long")
    void aRollingBuilderWritesTheBytesOfItsFramesRows(String frame) {
        String rows = "(SELECT t, IF(t % 11 > 0 AND t NOT BETWEEN 1000 AND 1010, t * 31 % 1700) AS x FROM "
                + Engine.numbers(2500) + ")";
        String builders = calls("? OVER f AS s#");
        assertThat(engine.rows("SELECT "
                        + calls("sketch_estimate(any_value(s#)) IS NOT DISTINCT FROM sketch_estimate(?)")
                        + ", any_value(s2) IS NOT DISTINCT FROM " + BUILDERS.get(2)
                        + " FROM (SELECT t AS at, " + builders + ", min(t) OVER f AS low, max(t) OVER f AS high FROM "
                        + rows + " WINDOW f AS (ORDER BY t " + frame + "))"
                        + " JOIN " + rows + " ON t BETWEEN low AND high WHERE at % 101 = 100 GROUP BY at"))
                .hasSizeGreaterThan(20)
                .allSatisfy(row -> assertThat(row).containsOnly(true));
    }

    @Test
    void onlySketchesThatShareAFrameMustMatch() {
        String query = "SELECT count(u) FROM (SELECT sketch_merge(s) OVER (ORDER BY t ROWS %d PRECEDING) AS u"
                + " FROM (SELECT t, IF(t NOT BETWEEN 10 AND 14, fp_sketch(t, 0, 0.1, t / 12)) AS s FROM "
                + Engine.numbers(24) + " GROUP BY t))";
        assertThat(engine.value(query.formatted(5))).isEqualTo(24L);
        engine.assertInvalid(query.formatted(6), "differ in seed");
    }

    @Test
    void distinctAndPatternMatchingWork() {
        String days = "(SELECT t, fp_sketch(t % 4, 2, 0.1, 1) AS s FROM " + Engine.numbers(12) + " GROUP BY t)";
        assertThat(engine.value(
                        "SELECT max(sketch_estimate(u)) FROM (SELECT sketch_merge(DISTINCT s) OVER (ORDER BY t ROWS 8 PRECEDING) AS u FROM "
                                + days + ")"))
                .isEqualTo(4.0);
        assertThat(
                        engine.rows(
                                "SELECT merged, built FROM " + days
                                        + " MATCH_RECOGNIZE (ORDER BY t MEASURES sketch_estimate(sketch_merge(s)) AS merged,"
                                        + " sketch_estimate(fp_sketch(t, 0, 0.1, 1)) AS built PATTERN (A+ B) DEFINE A AS sketch_estimate(sketch_merge(s)) + sketch_estimate(fp_sketch(t, 0, 0.1, 1)) < 13)"))
                .containsExactly(List.of(10.0, 6.0), List.of(10.0, 6.0));
    }
}
