package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueTypeTest {
    private final Engine engine = Engine.shared();

    /** A line of literals for each type, in the order of the stored sketches. */
    static List<String> values() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/value-types.txt"));
    }

    /** Trino's own GROUP BY fails on an array of variants, so that type is nested in a row. */
    private static List<String> forms(String values, String... nested) {
        return values.contains("variant")
                ? List.of("x", "ROW(x, 1)")
                : Stream.concat(Stream.of("x"), Stream.of(nested)).toList();
    }

    private static String table(String values) {
        return "(SELECT v[t] AS x, t FROM (SELECT ARRAY[" + values
                + ", NULL] AS v), UNNEST(sequence(1, cardinality(v))) u(t))";
    }

    @ParameterizedTest
    @MethodSource("values")
    @Tag("long")
    void distinctValuesAreSqlsAloneAndNested(String values) {
        List<String> forms = forms(values, "ARRAY[x, NULL]", "ROW(t % 1, MAP(ARRAY['k'], ARRAY[ARRAY[x]]))");
        String frame = " OVER (ORDER BY t ROWS 3 PRECEDING)";
        assertThat(engine.row(forms.stream()
                        .map("robust_fp(%1$s, 0) = count(DISTINCT %1$s)"::formatted)
                        .collect(Collectors.joining(", ", "SELECT ", " FROM " + table(values)))))
                .containsOnly(true);
        assertThat(engine.rows(forms.stream()
                        .map(form -> "robust_fp(%1$s, 0)%2$s = count(DISTINCT %1$s)%2$s".formatted(form, frame))
                        .collect(Collectors.joining(", ", "SELECT ", " FROM " + table(values)))))
                .allSatisfy(row -> assertThat(row).containsOnly(true));
    }

    @ParameterizedTest
    @MethodSource("values")
    @Tag("long")
    void heavyHittersComeBackAsTheirValues(String values) {
        for (String form : forms(values, "ROW(ARRAY[x], 1)")) {
            String all = "(SELECT " + form + " AS x FROM " + table(values) + " WHERE x IS NOT NULL)";
            assertThat(engine.row(
                            "SELECT count(*), count_if(n IS DISTINCT FROM found) FROM (SELECT x, count(*) AS n FROM "
                                    + all + " GROUP BY x) e"
                                    + " FULL JOIN (SELECT * FROM UNNEST((SELECT sketch_heavy_hitters(l2_heavy_hitters_sketch(x, 0.01, 1), any_value(x)) FROM "
                                    + all + ")) h(x, found)) h ON e.x IS NOT DISTINCT FROM h.x"))
                    .satisfies(counts -> assertThat((long) counts.getFirst()).isGreaterThan(1))
                    .endsWith(0L);
        }
    }

    @ParameterizedTest
    @MethodSource("values")
    @Tag("long")
    void everyTypeIsRankedAndLookedUp(String values) {
        assertThat(engine.value("SELECT all_match(top, r -> r.estimate = sketch_frequency(s, r.value).estimate)"
                        + " AND cardinality(top) = n FROM (SELECT l2_top_k(x, 100) AS top, l2_heavy_hitters_sketch(x, 0.1, 1) AS s, robust_fp(x, 0) AS n FROM "
                        + table(values) + ")"))
                .isEqualTo(true);
    }

    /** Each type's stored sketch pins its encoding: today's rows must fall on the fingerprints in it. */
    @Test
    void storedSketchesOfEveryTypeStillMatchTheirValues() throws IOException {
        List<String> stored = Files.readAllLines(Path.of("src/test/resources/value-types-v1.txt"));
        List<String> values = values();
        assertThat(stored).hasSameSizeAs(values);
        for (int index = 0; index < values.size(); index++) {
            assertThat(engine.row("SELECT sketch_estimate(sketch_union(from_base64('" + stored.get(index)
                            + "'), fp_sketch(x, 2, 0.1, 1)))" + " / robust_fp(x, 2) FROM " + table(values.get(index))))
                    .as(values.get(index))
                    .containsExactly(4.0);
        }
    }

    @Test
    void equalValuesOfRelatedTypesCountAsOne() {
        Map.of(
                        "INTEGER '7'", "BIGINT '7'",
                        "CAST('a' AS varchar(1))", "CAST('a' AS varchar)",
                        "DECIMAL '-1.5'", "CAST(-1.5 AS decimal(30, 1))",
                        "TIMESTAMP '2020-01-01 00:00:00'", "TIMESTAMP '2020-01-01 00:00:00.000000000'",
                        "TIMESTAMP '2020-01-01 00:00:00 UTC'", "TIMESTAMP '2020-01-01 01:00:00.000000000 +01:00'",
                        "ARRAY[TINYINT '1']", "ARRAY[BIGINT '1']")
                .forEach((one, other) -> assertThat(engine.number(
                                "SELECT sketch_estimate(sketch_union(fp_sketch(%s, 2, 0.1, 1), fp_sketch(%s, 2, 0.1, 1)))"
                                        .formatted(one, other)))
                        .isEqualTo(4));
    }

    /** An aggregate takes a short cut for such rows, and a look-up goes the general way. */
    @ParameterizedTest
    @ValueSource(strings = {"NULLIF(t % 3, 0), CAST(t % 2 AS integer), -0e0, DATE '2020-01-01'", "t % 3, -(t % 2)"})
    void rowsOfWordsHaveOneEncoding(String fields) {
        String rows = " FROM (SELECT ROW(" + fields + ") AS x FROM " + Engine.numbers(600) + ")";
        assertThat(engine.rows("SELECT sketch_frequency(s, x).estimate" + rows
                        + ", (SELECT l2_heavy_hitters_sketch(x, 0.1, 1) AS s" + rows + ")"))
                .containsOnly(List.of(100L));
    }

    @Test
    void aHeavyHitterThatDoesNotFitTheRequestedTypeIsAnError() {
        Map.of(
                        "3000000000",
                        "integer",
                        "'abc'",
                        "varchar(2)",
                        "123.5",
                        "decimal(3, 1)",
                        "TIMESTAMP '2020-01-01 00:00:00.5'",
                        "timestamp(0)")
                .forEach((value, type) -> engine.assertInvalid(
                        "SELECT sketch_heavy_hitters(l2_heavy_hitters_sketch(%s, 0.1, 1), CAST(NULL AS %s))"
                                .formatted(value, type),
                        "does not fit"));
        engine.assertInvalid(
                "SELECT sketch_heavy_hitters(l2_heavy_hitters_sketch(1, 0.1, 1), CAST(NULL AS varchar))",
                "value type is bigint, but varchar was asked for");
        engine.assertInvalid(
                "SELECT sketch_top_k(l2_heavy_hitters_sketch('a', 0.1, 1), 1, NULL)",
                "value type is varchar, but a NULL without a type was given");
    }
}
