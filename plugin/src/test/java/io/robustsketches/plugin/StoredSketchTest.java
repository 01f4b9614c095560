package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.Monitors;
import io.robustsketches.SketchBuilder;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoredSketchTest {
    private final Engine engine = Engine.shared();

    private static String literal(byte[] bytes) {
        return "from_base64('" + Base64.getEncoder().encodeToString(bytes) + "')";
    }

    @Test
    void aTableOfSketchesRollsUpAnyRange() {
        engine.rows(
                "CREATE TABLE daily AS SELECT t / 40000 AS day, fp_sketch(s, 2, 0.05, 9) AS moment, entropy_sketch(s, 0.1, 9) AS entropy,"
                        + " l2_heavy_hitters_sketch(s, 0.3, 9) AS hitters FROM events GROUP BY 1 UNION ALL VALUES (3, NULL, NULL, NULL)");
        List<Object> rolled = engine.row(
                "SELECT sketch_estimate(sketch_merge(moment)), sketch_estimate(sketch_merge(entropy)),"
                        + " map_keys(sketch_heavy_hitters(sketch_merge(hitters), CAST(NULL AS varchar))),"
                        + " json_extract_scalar(sketch_describe(sketch_merge(entropy)), '$.exact') FROM daily WHERE day BETWEEN 2 AND 6");
        assertThat(rolled)
                .isEqualTo(engine.row(
                        "SELECT robust_fp(s, 2, 0.05, 9), robust_entropy(s, 0.1, 9), map_keys(l2_heavy_hitters(s, 0.3, 9)),"
                                + " 'false' FROM events WHERE t / 40000 BETWEEN 2 AND 6"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fp_sketch(%s, 0, 0.05, 9)", "fp_sketch(%s, 2, 0.05, 9)", "entropy_sketch(%s, 0.1, 9)"})
    void smallSketchesAmongLargeOnesMergeIntoTheSketchOfTheirRows(String builder) {
        // Most parts have 40 rows. Some have one value 40 times, and the first has 50,000 rows.
        String sketch = builder.formatted("IF(t / 40 % 7 = 0, t / 40, t)");
        assertThat(engine.row("SELECT sketch_merge(part) = (SELECT " + sketch + " FROM events),"
                        + " json_extract_scalar(sketch_describe(sketch_merge(part)), '$.exact')"
                        + " FROM (SELECT " + sketch + " AS part FROM events GROUP BY IF(t >= 50000, t / 40))"))
                .containsExactly(true, "false");
    }

    @Test
    void twoSketchesCombine() {
        String two =
                " FROM (SELECT fp_sketch_weighted(x, w, 2, 0.1, 1) FILTER (WHERE w > 1) AS a, fp_sketch(x, 2, 0.1, 1) AS b"
                        + " FROM (VALUES (1, 3), (1, 1), (2, 1)) v(x, w))";
        assertThat(engine.row(
                        "SELECT sketch_estimate(sketch_union(a, b)), sketch_difference(a, b), sketch_join_size(a, b),"
                                + " sketch_union(a, NULL) = a, sketch_union(NULL, NULL), sketch_bounds(b).upper, sketch_estimate(NULL)"
                                + two))
                .containsExactly(26.0, 17.0, 6.0, true, null, 5.0, null);
        assertThat(engine.number("SELECT sketch_estimate(sketch_merge(a, b))" + two))
                .isEqualTo(26);
        assertThat(engine.value("SELECT json_format(sketch_describe(b))" + two))
                .isEqualTo(
                        "{\"bytes\":75,\"epsilon\":0.1,\"exact\":true,\"format_version\":1,\"kind\":\"fp_sketch\",\"p\":2.0,\"rows\":3,\"value_type\":\"bigint\"}");
    }

    @Test
    void nullIsTheSketchOfNoRows() {
        assertThat(
                        engine.row(
                                "SELECT sketch_difference(NULL, s), sketch_difference(s, NULL), sketch_difference(NULL, NULL), sketch_join_size(NULL, s),"
                                        + " sketch_join_size(s, NULL), sketch_join_size(NULL, NULL) FROM (SELECT fp_sketch(x, 2, 0.05, 1) AS s FROM (VALUES 10, 10, 11) v(x))"))
                .containsExactly(5.0, 0.0, 0.0, 0.0, 0.0, 0.0);
        assertThat(engine.row(
                        "SELECT sketch_difference(NULL, s) = sketch_estimate(s), sketch_difference(s, NULL), json_extract_scalar(sketch_describe(s), '$.exact')"
                                + " FROM (SELECT entropy_sketch(x, 0.2, 1) AS s FROM events)"))
                .containsExactly(true, 0.0, "false");
    }

    @Test
    void twoSketchesAreCompared() {
        String sides = Stream.of(
                        "fp_sketch(x, 0, 0.1, 1)", "entropy_sketch(x, 0.1, 1)", "l2_heavy_hitters_sketch(x, 0.5, 1)")
                .map(call -> "%1$s FILTER (WHERE early) AS %2$s1, %1$s FILTER (WHERE NOT early) AS %2$s2"
                        .formatted(call, call.charAt(0)))
                .collect(Collectors.joining(", "));
        assertThat(engine.row(
                        "SELECT sketch_overlap(f1, f2).lower, sketch_overlap(f1, NULL).upper, sketch_divergence(e1, e2), sketch_divergence(NULL, e2), sketch_heavy_changes(l1, l2, 'x'),"
                                + " sketch_heavy_changes(l1, NULL, 'x'), sketch_heavy_changes(NULL, NULL, 'x') FROM (SELECT "
                                + sides
                                + " FROM (VALUES ('a', true), ('b', true), ('b', false), ('c', false)) v(x, early))"))
                .containsExactly(1.0, 0.0, 0.5, null, Map.of("a", -1L, "c", 1L), Map.of("a", -1L, "b", -1L), Map.of());
    }

    @Test
    void severalSetsOverlapAndNullIsTheEmptySet() {
        assertThat(engine.row(
                        "SELECT sketch_overlap(s).estimate, sketch_overlap(slice(s, 1, 3), slice(s, 4, 5)).upper, sketch_overlap(s || CAST(NULL AS varbinary)).upper, sketch_overlap(ARRAY[s[1]], ARRAY[NULL]).lower,"
                                + " sketch_overlap(s, NULL).lower, sketch_overlap(NULL, NULL).upper, sketch_overlap(a => NULL, b => NULL).upper FROM (SELECT array_agg(sketch ORDER BY k) AS s"
                                + " FROM (SELECT k, fp_sketch(k + t, 0, 0.05, 1) AS sketch FROM UNNEST(sequence(1, 8)) a(k), "
                                + Engine.numbers(20) + " GROUP BY k))"))
                .containsExactly(13.0, 1.0, 0.0, 20.0, 13.0, 0.0, 0.0);
    }

    /** Page -1 appears in the last 7 of 35 days, and all others keep their rate. */
    @Test
    void trendsShowThePageWhoseRateChanged() {
        List<Object> first = engine.row(
                "SELECT r.value, r.actual - r.expected, sketched FROM (SELECT sketch_trends(before, after, BIGINT '0')[1] AS r, json_extract_scalar(sketch_describe(before), '$.exact') = 'false' AS sketched"
                        + " FROM (SELECT l2_heavy_hitters_sketch(page, 0.05, 1) FILTER (WHERE t < 700000) AS before, l2_heavy_hitters_sketch(page, 0.05, 1) FILTER (WHERE t >= 700000) AS after"
                        + " FROM (SELECT t, IF(t >= 700000 AND t % 500 = 0, -1, CAST(floor(power(1000000, t * 0.6180339887e0 % 1)) AS bigint)) AS page FROM "
                        + Engine.numbers(875_000) + ")))");
        assertThat(first).startsWith(-1L).endsWith(true);
        assertThat((long) first.get(1)).isCloseTo(350, withinPercentage(2));
    }

    @Test
    void slidingSketchesOfJavaMergeWithThoseOfSql() {
        StoredSketch fromJava = SketchBuilder.slidingFpLocal(Values.BIGINT, 3, Duration.ofDays(2), 0.1, 5, 1000)
                .addAt(1L, LocalDate.of(2026, 3, 1))
                .addAt(1L, LocalDateTime.of(2026, 3, 1, 0, 0, 0, 1))
                .addAt(1L, LocalDate.of(2026, 3, 2))
                .build();
        for (String position : List.of("DATE '2026-03-03'", "TIMESTAMP '2026-03-03 00:00:00'")) {
            assertThat(engine.number("SELECT sketch_estimate(sketch_union(" + literal(fromJava.toBytes())
                            + ", sliding_fp_sketch(1, " + position + ", 3, INTERVAL '2' DAY, 0.1, 5, 1000) OVER ()))"))
                    .isEqualTo(27);
        }
    }

    @Test
    void aSlidingSketchShowsItsLatestPosition() {
        assertThat(
                        (String)
                                engine.value(
                                        "SELECT json_format(sketch_describe(sliding_fp_sketch(1, day, 0, INTERVAL '7' DAY, 0.1, 1))) FROM (VALUES DATE '1970-01-02', DATE '1969-01-01') v(day)"))
                .contains("\"latest_position\":86400000000,\"latest_time\":\"1970-01-02T00:00\"");
    }

    @Test
    void javaAndSqlWriteTheSameBytes() {
        SketchBuilder<Long> numbers = SketchBuilder.entropy(Values.BIGINT, 0.2, 5);
        SketchBuilder<String> words = SketchBuilder.fp(Values.VARCHAR, 1.5, 0.2, 5);
        SketchBuilder<Long> timed = SketchBuilder.slidingFp(Values.BIGINT, 0, Duration.ofHours(1), 0.2, 5);
        for (long t = 0; t < 5000; t++) {
            numbers.add(t, 2);
            words.add("wörd " + t);
            timed.addAt(t, Instant.ofEpochSecond(t));
        }
        assertThat(engine.row(
                        "SELECT entropy_sketch_weighted(t, 2, 0.2, 5), fp_sketch('wörd ' || CAST(t AS varchar), 1.5, 0.2, 5),"
                                + " sliding_fp_sketch(t, from_unixtime(t), 0, INTERVAL '1' HOUR, 0.2, 5) FROM "
                                + Engine.numbers(5000)))
                .containsExactly(
                        numbers.build().toBytes(),
                        words.build().toBytes(),
                        timed.build().toBytes());
        StoredSketch monitor = Monitors.append(Monitors.heavyHitters(0.5), Values.VARCHAR, Map.of("a", 2L));
        byte[] appended = (byte[])
                engine.value("SELECT sketch_append(" + literal(monitor.toBytes()) + ", MAP(ARRAY['a'], ARRAY[3]))");
        assertThat(StoredSketch.fromBytes(appended).heavyHitters(Values.VARCHAR))
                .containsExactly(entry("a", 5L));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "sketch_estimate(X'0102030405060708') | not a robust-sketches sketch",
                "sketch_merge(s) FROM (SELECT CAST(approx_set(1) AS varbinary) AS s) | not a robust-sketches sketch",
                "sketch_estimate(substr(fp_sketch(1, 2, 0.1, 1), 1, 30)) | damaged",
                "sketch_union(fp_sketch(1, 2, 0.1, 1), fp_sketch(1, 2, 0.1, 2)) | differ in seed",
                "sketch_union(fp_sketch(1, 2, 0.1, 1), fp_sketch('1', 2, 0.1, 1)) | differ in value type",
                "sketch_merge(s) FROM (SELECT fp_sketch(x, g, 0.1, 1) AS s FROM events WHERE t < 9 GROUP BY g) | differ in p",
                "sketch_merge(robust_fp_monitor(2, 0.1)) | Monitors do not merge",
                "sketch_join_size(fp_sketch(1, 0, 0.1, 1), fp_sketch(1, 0, 0.1, 1)) | p = 2",
                "sketch_overlap(fp_sketch(1, 2, 0.1, 1), fp_sketch(1, 2, 0.1, 1)) | p = 0",
                "sketch_overlap(fp_sketch(1, 0, 0.1, 1), fp_sketch(1, 0, 0.1, 2)) | differ in seed",
                "sketch_overlap(ARRAY[fp_sketch(1, 0, 0.1, 1)], ARRAY[fp_sketch(1, 0, 0.1, 2)]) | differ in seed",
                "sketch_overlap(ARRAY[]) | all_of must hold from 1 to 16",
                "sketch_trends(fp_sketch(1, 0, 0.1, 1), NULL, 0) | needs an l2_heavy_hitters_sketch",
                "sketch_batch(fp, 1) FROM (SELECT fp_sketch(1, 0, 0.1, 1) AS fp) | Only a monitor",
                "sketch_batch(NULL, 1) | monitor is NULL",
                "sketch_batch(robust_fp_monitor(2, 0.1), x) FROM (VALUES 1, 2) v(x) | monitor must be the same",
                "sketch_batch_weighted(robust_fp_monitor(2, 0.1), 1, -1) | without max_twists",
                "sketch_append(robust_fp_monitor(2, 0.1), fp_sketch(1, 2, 0.1, 1)) | result of sketch_batch",
                "sketch_divergence(fp_sketch(1, 0, 0.1, 1), NULL) | two sketches of entropy",
                "sketch_divergence(entropy_sketch(1, 0.1, 1), entropy_sketch(1, 0.2, 1)) | differ in epsilon",
                "sketch_heavy_changes(l2_heavy_hitters_sketch(1, 0.1, 1), fp_sketch(1, 2, 0.1, 1), 0) | differ in kind",
                "sketch_heavy_changes(NULL, l2_heavy_hitters_monitor(0.1), 0) | needs an l2_heavy_hitters_sketch",
                "sketch_join_size(NULL, fp_sketch(1, 0, 0.1, 1)) | p = 2",
                "sketch_difference(robust_fp_monitor(2, 0.1), robust_fp_monitor(2, 0.1)) | needs an fp_sketch or entropy_sketch",
                "sketch_heavy_hitters(fp_sketch(1, 0, 0.1, 1), 0) | Only a sketch or monitor of heavy hitters",
                "sketch_append(fp_sketch(1, 0, 0.1, 1), histogram(1)) | Only a monitor",
                "sketch_append(robust_fp_monitor(2, 0.1), MAP(ARRAY[1], ARRAY[-1])) | without max_twists",
                "sketch_append(robust_entropy_monitor(0.1), MAP(ARRAY[1], ARRAY[-1])) | must be at least 0",
                "robust_fp_monitor(3, 0.1, 10) | max_twists needs p from 0 to 2",
                "robust_fp_monitor(2, 0.1, 0) | max_twists must be at least 1",
                "robust_fp_monitor(2, 0.1, 9223372036854775807) | lower max_twists",
                "robust_fp_monitor(2, NULL) | epsilon must be",
                "robust_entropy_monitor(0.0001) | raise epsilon",
                "fp_sketch(1, 2, 0.1, NULL) | seed must be"
            })
    @Tag("long")
    void whatCannotBeDoneIsNamed(String query, String message) {
        engine.assertInvalid("SELECT " + query, message);
    }

    @Test
    @Tag("long")
    void aStateTooLargeForTheExchangeFailsAtOnce() {
        engine.assertInvalid(
                "SELECT length(fp_sketch(t, 0.1, 0.004, 1)) FROM " + Engine.numbers(3_200_000),
                "more than the 63 MB that Trino can carry: raise epsilon");
    }
}
