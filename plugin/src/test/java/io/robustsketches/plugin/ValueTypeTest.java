package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValueTypeTest {
    private static final List<String> VALUES = List.of(
            "true, false, true",
            "TINYINT '1', TINYINT '-1', TINYINT '1'",
            "SMALLINT '1', SMALLINT '257'",
            "1, -1, 1",
            "BIGINT '-1', 0, 9223372036854775807, 0",
            "REAL '0', -REAL '0', CAST(nan() AS real), -CAST(nan() AS real), REAL '1.5'",
            "0e0, -0e0, nan(), -nan(), infinity() - infinity(), infinity(), 1e-300",
            "1.50, 1.5, -1.5",
            "DECIMAL '12345678901234567890123.5', DECIMAL '-12345678901234567890123.5', 1.5, 1.50",
            "NUMBER '1.50', NUMBER '1.5', NUMBER '-0', NUMBER '0', NUMBER 'NaN', NUMBER 'NaN'",
            "'', 'a', 'a ', 'a', '12345678', '123456789', 'grüße aus köln, und noch mehr'",
            "CAST('a' AS char(3)), CAST('a  ' AS char(3)), CAST('b' AS char(3))",
            "X'', X'00', X'ff', X'00ff', X'ffffffffffffffff', X'ff'",
            "JSON '{\"a\": 1, \"b\": 2}', JSON '{\"b\":2,\"a\":1}', JSON 'null'",
            "DATE '2020-01-01', DATE '1900-01-01'",
            "TIME '01:02:03.123456789012', TIME '01:02:03'",
            "TIME '01:00:00+01:00', TIME '00:00:00+00:00', TIME '23:00:00-01:00', TIME '01:00:00+00:00'",
            "TIME '01:00:00.123456789012+01:00', TIME '00:00:00.123456789012+00:00', TIME '00:00:00+00:00'",
            "TIMESTAMP '2020-01-01 00:00:00', TIMESTAMP '1960-01-01 00:00:00.001'",
            "TIMESTAMP '2020-01-01 00:00:00', TIMESTAMP '2020-01-01 00:00:00.000000000001'",
            "TIMESTAMP '2020-01-01 01:00:00 Europe/Berlin', TIMESTAMP '2020-01-01 00:00:00 UTC', TIMESTAMP '2020-01-01 01:00:00 UTC'",
            "TIMESTAMP '2020-01-01 01:00:00.000000001 +01:00', TIMESTAMP '2020-01-01 00:00:00.000000001 UTC', TIMESTAMP '2020-01-01 00:00:00 UTC'",
            "INTERVAL '1' DAY, INTERVAL '24' HOUR, INTERVAL '-1' SECOND",
            "INTERVAL '1' YEAR, INTERVAL '12' MONTH, INTERVAL '1' MONTH",
            "UUID '12151fd2-7586-11e9-8f9e-2a86e4085a59', UUID '12151fd2-7586-11e9-8f9e-2a86e4085a58'",
            "IPADDRESS '10.0.0.1', IPADDRESS '::ffff:10.0.0.1', IPADDRESS '::1'",
            "color('red'), color('red'), color('blue')",
            "CAST(1 AS variant), CAST(1e0 AS variant), CAST(1.00 AS variant), CAST(0.1e0 AS variant), CAST('1' AS variant), CAST(true AS variant),"
                    + " CAST(JSON '{\"a\":[1,null],\"b\":\"x\"}' AS variant), CAST(DATE '2020-01-01' AS variant), CAST(X'01' AS variant),"
                    + " CAST(TIMESTAMP '2020-01-01 00:00:00.000000' AS variant), CAST(TIMESTAMP '2020-01-01 00:00:00.000000000' AS variant)",
            "ARRAY['ab', 'c'], ARRAY['a', 'bc'], ARRAY['abc'], ARRAY['abc', ''], ARRAY[]",
            "ARRAY[0, -9223372036854775808], ARRAY[0, 0]",
            "MAP(ARRAY[1, 2], ARRAY['a', 'b']), MAP(ARRAY[2, 1], ARRAY['b', 'a']), MAP(ARRAY[1, 2], ARRAY['b', 'a']), MAP()");

    private final Engine engine = Engine.shared();

    static List<String> values() {
        return VALUES;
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
        assertThat(stored).hasSameSizeAs(VALUES);
        for (int index = 0; index < VALUES.size(); index++) {
            assertThat(engine.row("SELECT sketch_estimate(sketch_union(from_base64('" + stored.get(index)
                            + "'), fp_sketch(x, 2, 0.1, 1)))" + " / robust_fp(x, 2) FROM " + table(VALUES.get(index))))
                    .as(VALUES.get(index))
                    .containsExactly(4.0);
        }
    }

    @Test
    void equalValuesOfRelatedTypesAreOneKey() {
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
                "value type is bigint");
    }
}
