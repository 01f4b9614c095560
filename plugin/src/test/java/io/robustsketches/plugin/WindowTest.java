package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WindowTest {
    /** Two partitions with ties, NULLs, and positions that rise (k), fall (-k) and jump about (j). */
    private static final String ROWS = " FROM (SELECT t, t % 2 AS part, t / 6 AS k, t * 37 % 41 AS j, t % 7 - 2 AS w,"
            + " NULLIF(t * t % 11, 3) AS x FROM " + Engine.numbers(240) + ")";

    private final Engine engine = Engine.shared();

    /** The statistic of an array of values, in plain SQL. */
    private static String moment(String values, double p) {
        return "coalesce(reduce(map_values(array_histogram(" + values + ")), 0e0, (s, n) -> s + power(n, " + p
                + "), s -> s), 0)";
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "ORDER BY t",
                "ORDER BY k",
                "ORDER BY t ROWS CURRENT ROW",
                "ORDER BY t ROWS 20 PRECEDING",
                "ORDER BY t ROWS BETWEEN 9 PRECEDING AND 5 FOLLOWING",
                "ORDER BY t ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
                "ORDER BY t ROWS BETWEEN 9 PRECEDING AND 3 PRECEDING",
                "ORDER BY t ROWS BETWEEN 3 FOLLOWING AND 2 FOLLOWING",
                "ORDER BY t ROWS BETWEEN 20 + j % 5 PRECEDING AND j % 7 FOLLOWING",
                "ORDER BY k RANGE BETWEEN 4 PRECEDING AND 1 FOLLOWING",
                "ORDER BY k GROUPS 3 PRECEDING"
            })
    @Tag("long")
    void everyFrameAgreesWithPlainSql(String frame) {
        List<String> checks = new ArrayList<>(
                List.of(
                        "abs(robust_fp(x, 1.5) OVER f - " + moment("array_agg(x) OVER f", 1.5) + ") < 1e-9",
                        "robust_fp(x, 3) OVER f = " + moment("array_agg(x) OVER f", 3),
                        "robust_fp_weighted(IF(x IS NOT NULL, 0), w, 2) OVER f = power(coalesce(sum(IF(x IS NOT NULL, w)) OVER f, 0), 2)",
                        "abs(robust_entropy(x) OVER f - sketch_entropy_of_frame) < 1e-9",
                        "l2_heavy_hitters(x, 0.41) OVER f IS NOT DISTINCT FROM map_filter(histogram(x) OVER f, (v, n) -> n >= 0.41 * sqrt(second))"));
        StringBuilder helpers = new StringBuilder(
                ", coalesce(sketch_estimate(entropy_sketch(x, 0.1, 1) OVER f), 0) AS sketch_entropy_of_frame, "
                        + moment("array_agg(x) OVER f", 2) + " AS second");
        List<String> positions = List.of("k", "-k", "j", "NULLIF(k, 5)");
        for (int index = 0; index < positions.size(); index++) {
            String position = "IF(x IS NOT NULL, " + positions.get(index) + ")";
            helpers.append(", max(%s) OVER f AS latest%d".formatted(position, index));
            checks.add("sliding_fp(x, %s, 2, 3) OVER f = %s"
                    .formatted(
                            positions.get(index),
                            moment(
                                    "transform(filter(array_agg(ROW(x, %s)) OVER f, r -> r[2] > latest%d - 3), r -> r[1])"
                                            .formatted(position, index),
                                    2)));
        }
        String window = " WINDOW f AS (PARTITION BY part " + frame + ")";
        assertThat(engine.rows("SELECT " + String.join(", ", checks) + " FROM (SELECT *" + helpers + ROWS + window + ")"
                        + window))
                .hasSize(240)
                .allSatisfy(row -> assertThat(row).containsOnly(true));
    }

    /** Long frames fingerprint their rows ahead, in stretches. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ROWS 40 PRECEDING",
                "ROWS BETWEEN 500 PRECEDING AND 30 FOLLOWING",
                "ROWS BETWEEN 300 + t * 37 % 290 PRECEDING AND t % 7 FOLLOWING"
            })
    @Tag("long")
    void longPartitionsAgreeWithPlainSql(String frame) {
        String rows = "SELECT t, IF(t % 9 > 0 AND t NOT BETWEEN 900 AND 1250, lpad('', t * t % 23, 'é')) AS x,"
                + " IF(t BETWEEN 1700 AND 2000, 0, t % 2) AS w FROM " + Engine.numbers(2600);
        assertThat(engine.rows("SELECT robust_fp(x, 2) OVER f = " + moment("array_agg(x) OVER f", 2)
                        + ", robust_fp_weighted(x, w, 2) OVER f = " + moment("array_agg(IF(w = 1, x)) OVER f", 2)
                        + ", sliding_fp(x, t, 2, 5000) OVER f = " + moment("array_agg(x) OVER f", 2)
                        + " FROM (" + rows + ") WINDOW f AS (ORDER BY t " + frame + ")"))
                .hasSize(2600)
                .containsOnly(List.of(true, true, true));
    }

    @Test
    void distinctAndPatternMatchingWork() {
        assertThat(engine.rows("SELECT robust_fp(DISTINCT x, 2) OVER f = count(DISTINCT x) OVER f" + ROWS
                        + " WINDOW f AS (ORDER BY t ROWS 9 PRECEDING)"))
                .containsOnly(List.of(true));
        assertThat(engine.rows("SELECT ours = theirs, sliding" + ROWS + " MATCH_RECOGNIZE (ORDER BY t"
                        + " MEASURES robust_fp(A.x + 0e0, 0) AS ours, cardinality(histogram(A.x)) AS theirs, sliding_fp(t, t, 0, 2) AS sliding"
                        + " PATTERN (A (A | B)+) DEFINE A AS robust_fp(A.x, 0) <= 3, B AS t % 4 > 0)"))
                .hasSizeGreaterThan(5)
                .containsOnly(List.of(true, 2.0));
    }

    /** Past row 330,000 there are more values than a frame counts exactly. One row in five has one of a thousand. */
    private List<Object> errorsAndDistinctAnswers(String ours, String exact, String error) {
        return engine.row("SELECT max(" + error + "), count(DISTINCT ours) FILTER (WHERE t > 330000) FROM (SELECT t, "
                + ours + " OVER (ORDER BY t) AS ours, " + exact
                + " AS exact FROM (SELECT t, IF(t % 5 = 0, -t % 5000, t) AS x, IF(t % 5 = 0, t / 5000 + 1, 1) AS n FROM "
                + Engine.numbers(700_000) + "))");
    }

    @ParameterizedTest
    @CsvSource({"0,0.1", "0.5,0.2", "1.5,0.25", "2,0.1"})
    @Tag("long")
    void aGrowingFrameRunsTheRobustFrameworkWithinEpsilon(double p, double epsilon) {
        List<Object> result = errorsAndDistinctAnswers(
                "robust_fp(x, %s, %s, 1)".formatted(p, epsilon),
                "sum(power(n, %1$s) - IF(n = 1, 0, power(n - 1, %1$s))) OVER (ORDER BY t)".formatted(p),
                "abs(ours / exact - 1)");
        assertThat((double) result.getFirst()).isBetween(epsilon / 4, epsilon);
        assertThat((long) result.getLast())
                .as("published steps, where exact counts would give 300,000 or more")
                .isLessThan(30);
    }

    @Test
    @Tag("long")
    void aGrowingFrameOfEntropyRunsTheRobustFrameworkWithinEpsilon() {
        List<Object> result = errorsAndDistinctAnswers(
                "robust_entropy(x, 0.4, 1)",
                "log2(t + 1) - sum(n * log2(n) - IF(n = 1, 0, (n - 1) * log2(n - 1))) OVER (ORDER BY t) / (t + 1)",
                "abs(ours - exact)");
        assertThat((double) result.getFirst()).isBetween(0.04, 0.4);
    }

    @Test
    @Tag("long")
    void aFrameOfAQuarterMillionValuesIsExactAtAnyEpsilon() {
        assertThat(engine.value(
                        "SELECT count_if(users <> 1000 * least(day + 1, 250) OR squares <> users) FROM (SELECT t / 1000 AS day, robust_fp(t, 0, 0.5) OVER w AS users,"
                                + " robust_fp(t, 2, 0.5, 1) OVER w AS squares FROM " + Engine.numbers(260_000)
                                + " WINDOW w AS (ORDER BY t / 1000 RANGE 249 PRECEDING))"))
                .isEqualTo(0L);
    }

    /** The keys are random, so the error is held to twice epsilon, which no run should ever miss. */
    @Test
    @Tag("long")
    void withoutASeedACumulativeChartIsSmooth() {
        List<Object> row = engine.row(
                "SELECT count_if(users < lagged OR squares < lagged_squares), count_if(users = lagged), count_if(users <> exact) > 0,"
                        + " max(abs(users / exact - 1)), max(abs(squares / (2 * 2 * exact) - 1)), max(abs(bits - log2(exact))), count(DISTINCT bits)"
                        + " FROM (SELECT *, lag(users) OVER (ORDER BY exact) AS lagged, lag(squares) OVER (ORDER BY exact) AS lagged_squares"
                        + " FROM (SELECT DISTINCT 4000 * (t / 4000 + 1) AS exact, robust_fp_weighted(t, 2, 0) OVER w AS users, robust_fp_weighted(t, 2, 2, 0.1) OVER w AS squares,"
                        + " robust_entropy_weighted(t, 2, 0.4) OVER w AS bits FROM " + Engine.numbers(600_000)
                        + " WINDOW w AS (ORDER BY t / 4000)))");
        assertThat(row).startsWith(0L, 0L, true).endsWith(150L);
        assertThat((double) row.get(3)).isBetween(1e-6, 0.1);
        assertThat((double) row.get(4)).isBetween(1e-6, 0.2);
        assertThat((double) row.get(5)).isBetween(1e-6, 0.8);
    }

    @Test
    @Tag("long")
    void noAnswerOfAFrameIsImpossible() {
        assertThat(engine.row(
                        "SELECT count_if(users > t + 1 OR squares < t + 1 OR bits > log2(t + 1) + 1e-9), count_if(users < t + 1) > 0, count_if(squares > t + 1) > 0"
                                + " FROM (SELECT t, robust_fp(t, 0, 0.3, 1) OVER w AS users, robust_fp(t, 2, 0.3, 1) OVER w AS squares, robust_entropy(t, 0.5, 1) OVER w AS bits FROM "
                                + Engine.numbers(400_000) + " WINDOW w AS (ORDER BY t))"))
                .containsExactly(0L, true, true);
    }

    @Test
    @Tag("long")
    void aGrowingFrameOfHeavyHittersFindsALateValue() {
        assertThat(engine.row("SELECT min(t) FILTER (WHERE cardinality(h) = 1), max_by(h, t)[-1] FROM (SELECT t,"
                        + " l2_heavy_hitters(IF(t < 300000, t, -1), 0.2, 1) OVER (ORDER BY t) AS h FROM "
                        + Engine.numbers(300_400) + ") WHERE t > 100"))
                .satisfies(row -> {
                    // The cutoff is near 112, and exact counts would wait for it.
                    assertThat((long) row.getFirst() - 299_999).isBetween(56L, 105L);
                    assertThat((long) row.getLast()).isCloseTo(400, within(34L));
                });
    }

    @Test
    @Tag("long")
    void aFrameGoesBackToExactCountsWhenRowsLeaveOrAreDeleted() {
        String numbers = " AS v FROM " + Engine.numbers(320_000) + ")";
        assertThat(engine.row(
                        "SELECT count_if(t < 300000 AND v <> t + 1) > 0, count_if(t >= 300000 AND v <> 300000) FROM ("
                                + "SELECT t, robust_fp(t, 2, 0.3) OVER (ORDER BY t ROWS 299999 PRECEDING)" + numbers))
                .containsExactly(true, 0L);
        assertThat(engine.row(
                        "SELECT count_if(t < 300000 AND v <> t + 1) > 0, count_if(t >= 300000 AND v <> 599999 - t) FROM ("
                                + "SELECT t, robust_fp_weighted(t % 300000, IF(t < 300000, 1, -1), 0, 0.3) OVER (ORDER BY t)"
                                + numbers))
                .containsExactly(true, 0L);
    }

    @Test
    @Tag("long")
    void aHighMomentRunsTheFrameworkOnSkewedValuesAndFallsBackOnFlatOnes() {
        String sql =
                "SELECT max(abs(v / exact - 1)), max_by(v - exact, t) FROM (SELECT t, robust_fp(IF(t %% 10 < %1$d, -1, t), 3, 0.5, 1, 10) OVER (ORDER BY t) AS v,"
                        + " power(count_if(t %% 10 < %1$d) OVER (ORDER BY t), 3) + count_if(t %% 10 >= %1$d) OVER (ORDER BY t) AS exact FROM %2$s)";
        assertThat((double) engine.value(sql.formatted(1, Engine.numbers(400_000))))
                .isBetween(0.1, 0.5);
        assertThat(engine.row(sql.formatted(0, Engine.numbers(2_500_000)))).satisfies(row -> {
            assertThat((double) row.getFirst()).isLessThan(0.5);
            assertThat(row.getLast()).isEqualTo(0.0);
        });
    }

    @Test
    void aFrameWithoutASeedAgreesWithItselfWithinAQuery() {
        assertThat(
                        engine.row(
                                "WITH running AS (SELECT t, robust_fp(t, 0) OVER (ORDER BY t) AS users FROM "
                                        + Engine.numbers(300_000)
                                        + ") SELECT count_if(a.users <> b.users), count_if(a.users <> t + 1) > 0 FROM running a JOIN running b USING (t)"))
                .containsExactly(0L, true);
    }

    /** The matcher copies the frame at every row, and the label's rows have gaps. */
    @Test
    @Tag("long")
    void aLongMatchWithGapsIsCounted() {
        assertThat(engine.row(
                        "SELECT users, odd FROM " + Engine.numbers(30_000) + " MATCH_RECOGNIZE (ORDER BY t MEASURES"
                                + " robust_fp(A.t, 0) AS users, l2_top_k(B.t % 2, 1)[1].estimate AS odd PATTERN ((A B)+)"
                                + " DEFINE A AS robust_fp(A.t, 0) <= 15000)"))
                .containsExactly(15_000.0, 15_000L);
    }

    @Test
    @Tag("long")
    void aWholePartitionIsAnsweredAsTheAggregateIs() {
        String from = " FROM (SELECT t, t / 2 AS x FROM " + Engine.numbers(700_000) + ")";
        double aggregate = engine.number("SELECT robust_fp(x, 2, 0.1, 1)" + from);
        assertThat(aggregate).isNotEqualTo(1_400_000);
        assertThat(engine.row(
                        "SELECT DISTINCT robust_fp(x, 2, 0.1, 1) OVER (), robust_fp(x, 4, 0.5, 1, 10) OVER ()" + from))
                .as("the second sketch is too noisy, so exact counts answer")
                .containsExactly(aggregate, 16 * 350_000.0);
    }
}
