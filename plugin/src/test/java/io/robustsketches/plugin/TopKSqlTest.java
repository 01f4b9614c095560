package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopKSqlTest {
    private static final String SMALL =
            " FROM (VALUES ('b', 1), ('a', 1), ('c', 5), ('b', 1), ('a', 1), (NULL, 9)) v(x, w)";

    private final Engine engine = Engine.shared();

    private static String flat(String ranking) {
        return "array_join(transform(" + ranking
                + ", r -> format('%s %s %s %s', r.value, r.estimate, r.lower, r.upper)), ', ')";
    }

    @Test
    void smallInputsAreExactWithTiesInOneOrder() {
        assertThat(engine.row("SELECT " + flat("l2_top_k(x, 2)") + ", " + flat("l2_top_k_weighted(x, w, 9)") + ", "
                        + flat("sketch_top_k(l2_heavy_hitters_sketch(x, 0.5, 1), 1, CAST(NULL AS varchar))")
                        + ", l2_top_k(x, 1) FILTER (WHERE w > 9), sketch_top_k(NULL, 1, 'a')" + SMALL))
                .containsExactly("a 2 2 2, b 2 2 2", "c 5 5 5, a 2 2 2, b 2 2 2", "a 2 2 2", null, null);
        assertThat(engine.row(
                        "SELECT sketch_frequency(s, 'b').lower, sketch_frequency(s, 'never seen').upper, sketch_frequency(NULL, 'b').upper,"
                                + " sketch_frequency(s, CAST(NULL AS varchar)) FROM (SELECT l2_heavy_hitters_sketch(x, 0.5, 1) AS s"
                                + SMALL + ")"))
                .containsExactly(2L, 0L, 0L, null);
    }

    @Test
    @Tag("long")
    void sketchedGroupsRankAsExactSqlDoes() {
        assertThat(
                        engine.rows(
                                "SELECT transform(top, r -> r.value) = names, all_match(zip_with(top, counts, (r, n) -> n BETWEEN r.lower AND r.upper), b -> b), exact"
                                        + " FROM (SELECT g, l2_top_k(s, 3, 0.2, 1) AS top, json_extract_scalar(sketch_describe(l2_heavy_hitters_sketch(s, 0.2, 1)), '$.exact') AS exact FROM events GROUP BY g)"
                                        + " JOIN (SELECT g, max_by(s, n, 3) AS names, max(n, 3) AS counts FROM (SELECT g, s, count(*) AS n FROM events GROUP BY g, s) GROUP BY g) USING (g)"))
                .hasSize(4)
                .containsOnly(List.of(true, true, "false"));
    }

    @Test
    @Tag("long")
    void aTableIsFilteredByTheSketchesOfItsGroups() {
        assertThat(engine.rows(
                        "SELECT DISTINCT s FROM events JOIN (SELECT g, l2_heavy_hitters_sketch(s, 0.5, 1) AS sketch FROM events GROUP BY g) USING (g)"
                                + " WHERE t < 5000 AND sketch_frequency(sketch, s).lower > 2500"))
                .containsExactlyInAnyOrder(List.of("value number -1"), List.of("value number -2"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ROWS 30 PRECEDING",
                "ROWS BETWEEN 20 + t % 7 PRECEDING AND t % 5 FOLLOWING",
                "ROWS BETWEEN 9 PRECEDING AND 3 PRECEDING"
            })
    void aFrameRanksAsItsSketchDoes(String frame) {
        assertThat(engine.rows(
                        "SELECT l2_top_k_weighted(x, w, 4) OVER f IS NOT DISTINCT FROM sketch_top_k(l2_heavy_hitters_sketch_weighted(x, w, 0.1, 1) OVER f, 4, 0)"
                                + " FROM (SELECT t, NULLIF(t * t * t % 47, 8) AS x, t % 3 AS w FROM "
                                + Engine.numbers(600) + ") WINDOW f AS (ORDER BY t " + frame + ")"))
                .hasSize(600)
                .containsOnly(List.of(true));
    }

    @Test
    @Tag("long")
    void aSteadyPageIsListedBesideANewStoryEveryHour() {
        String page =
                "CASE WHEN t % 10000 < 40 THEN '/docs/start' WHEN t % 10000 < 2040 THEN concat('/news/story-', CAST(t / 10000 AS varchar))"
                        + " ELSE concat('/item/page-', CAST(t AS varchar)) END";
        assertThat(engine.value(
                        "SELECT sketch_heavy_hitters(sketch_merge(hour), CAST(NULL AS varchar)) FROM (SELECT l2_heavy_hitters_sketch("
                                + page + ", 0.2, 1) AS hour FROM " + Engine.numbers(2_400_000)
                                + " GROUP BY t / 10000)"))
                .asInstanceOf(InstanceOfAssertFactories.map(String.class, Long.class))
                .containsOnlyKeys("/docs/start")
                .hasEntrySatisfying("/docs/start", count -> assertThat(count).isCloseTo(9600, withinPercentage(1)));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "sketch_top_k(l2_heavy_hitters_sketch(1, 0.1, 1), 0, 0) | k must be from 1 to 10,000, but is 0",
                "sketch_top_k(l2_heavy_hitters_sketch(1, 0.1, 1), NULL, 0) | k must be from 1 to 10,000, but is NULL",
                "sketch_top_k(l2_heavy_hitters_sketch(1, 0.1, 1), 1, 'a') | value type is bigint",
                "sketch_top_k(fp_sketch(1, 2, 0.1, 1), 1, 0) | Only a sketch or monitor of heavy hitters",
                "sketch_frequency(l2_heavy_hitters_sketch(1, 0.1, 1), 'a') | value type is bigint",
                "sketch_frequency(l2_heavy_hitters_sketch(1, 0.1, 1), 1e0) | value type is bigint",
                "sketch_frequency(X'00', 1) | not a robust-sketches sketch"
            })
    void whatCannotBeDoneIsNamed(String query, String message) {
        engine.assertInvalid("SELECT " + query, message);
    }

    @Test
    @Tag("long")
    void aFlatColumnOfAQuarterMillionStringsIsRankedExactly() {
        assertThat(engine.value("SELECT "
                        + flat("l2_top_k_weighted('customer-' || CAST(t % 250000 AS varchar), 100 + t / 499998, 2)")
                        + " FROM " + Engine.numbers(500_000)))
                .isEqualTo("customer-249998 201 201 201, customer-249999 201 201 201");
    }

    @Test
    void theQueryInTheErrorFindsAChangedValueThatNoSketchKept() {
        String day = "SELECT '/catalogue/page/' || CAST(t AS varchar) AS value, 900000 / (t + 1) + %s AS weight FROM "
                + Engine.numbers(30_000);
        String days = "WITH before AS (" + day.formatted("0") + "), after AS ("
                + day.formatted("IF(t = 20000, 300, t % 3)") + ") ";
        String sketch = "(SELECT l2_heavy_hitters_sketch_weighted(value, weight, 0.2, 1) FROM %s)";
        String message = catchThrowable(() -> engine.rows(days + "SELECT sketch_heavy_changes("
                        + sketch.formatted("before") + ", " + sketch.formatted("after") + ", CAST(NULL AS varchar))"))
                .getMessage();
        assertThat(engine.row(days + message.substring(message.indexOf("SELECT"))))
                .containsExactly("/catalogue/page/20000", 300L);
    }

    /** Value 0 has d + 1 rows on day d, so a sketch that the cache mistook for another would show. */
    @Test
    void lookUpsThatTakeTurnsOverAYearOfSketchesEachFindTheirOwn() {
        assertThat(engine.number("SELECT count_if(sketch_frequency(sketch, t * 0).estimate = day + 1) FROM "
                        + Engine.numbers(3650)
                        + " JOIN (SELECT t AS day, l2_heavy_hitters_sketch_weighted(0, t + 1, 0.05, 1) AS sketch FROM "
                        + Engine.numbers(365) + " GROUP BY t) ON day = t % 365"))
                .isEqualTo(3650);
    }

    /** Values of 500 bytes fill a batch early, and the rows after that must keep their own weights and groups. */
    @Test
    void longValuesKeepTheirWeightsAndGroups() {
        String rows =
                " FROM (SELECT t % 3 AS g, lpad(CAST(t % 7 AS varchar), 500, '-') AS x, 1 + t % 11 * (t % 5) AS w FROM "
                        + Engine.numbers(5000) + ")";
        assertThat(engine.rows("SELECT g, l2_heavy_hitters_weighted(x, w, 0.01)" + rows + " GROUP BY g ORDER BY g"))
                .isEqualTo(engine.rows("SELECT g, map_agg(x, n) FROM (SELECT g, x, sum(w) AS n" + rows
                        + " GROUP BY g, x) GROUP BY g ORDER BY g"));
    }
}
