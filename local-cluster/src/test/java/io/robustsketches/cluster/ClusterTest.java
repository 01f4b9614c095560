package io.robustsketches.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The packaged plugin on a coordinator and two workers, through JDBC. Most calls here have no seed, so each query has a
 * new key; they are checked at twice epsilon, which no run should ever miss. The seeded tests check epsilon itself.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ClusterTest {
    private static final String UNSEEDED = "SELECT robust_fp(t / 2, 2) FROM TABLE(sequence(0, 3999999)) s (t)";

    /** The first release whose SQL has them. */
    private static final int NAMED_ARGUMENTS = 482;

    private LocalCluster cluster;
    private Sql sql;

    @BeforeAll
    void start() throws Exception {
        cluster = LocalCluster.start(2, 0, Path.of("target/cluster"), List.of("-Xmx3g"));
        sql = cluster.connect();
    }

    @AfterAll
    void stop() throws Exception {
        sql.close();
        cluster.close();
    }

    /** The rows of each statement that has some. */
    private List<List<List<Object>>> run(String script) throws SQLException {
        List<List<List<Object>>> results = new ArrayList<>();
        for (String statement : Sql.statements(script)) {
            Sql.Result result = sql.run(statement);
            if (!result.columns().isEmpty()) {
                results.add(result.rows());
            }
        }
        return results;
    }

    private List<List<List<Object>>> example(String name) throws IOException, SQLException {
        return run(Files.readString(Project.root().resolve("sql/" + name + ".sql")));
    }

    private static void assertNear(Object estimate, Object truth, double percent) {
        assertThat(((Number) estimate).doubleValue())
                .isCloseTo(((Number) truth).doubleValue(), withinPercentage(percent));
    }

    @Test
    void bothWorkersDeriveOneKeyForEveryFunction() throws SQLException {
        sql.run("CREATE TABLE spread AS SELECT t, IF(t % 100 = 0, -1, t % 500000) AS x"
                + " FROM (SELECT sequential_number AS t FROM TABLE(sequence(1, 4000000)))");
        Sql.Result result = sql.run(
                "SELECT robust_fp(x, 0), robust_fp(x, 1.5), robust_entropy(x), sliding_fp(x, t, 0.5, 2000000, 0.2),"
                        + " l2_heavy_hitters(x, 0.5)[-1], robust_fp(x, 3, 0.2), sketch_estimate(fp_sketch(x, 2, 0.05, sketch_seed())) AS marker FROM spread");
        List<Object> row = result.rows().getFirst();
        assertNear(row.get(0), 495_001, 10);
        assertNear(row.get(1), 495_000 * Math.pow(8, 1.5) + Math.pow(40_000, 1.5), 10);
        assertThat((double) row.get(2)).isCloseTo(0.99 * Math.log(500_000) / Math.log(2) + 0.0664, within(0.1));
        assertNear(row.get(3), 495_000 * 2 + Math.sqrt(20_000), 40);
        assertNear(row.get(4), 40_000, 10);
        assertNear(row.get(5), 6.4e13, 10);
        assertNear(row.get(6), 495_000 * 64 + 1.6e9, 10);
        assertThat(sql.number(
                        "SELECT count(DISTINCT node_id) FROM system.runtime.tasks JOIN system.runtime.queries USING (query_id)"
                                + " WHERE query LIKE '%AS marker FROM spread' AND processed_input_rows > 100000"))
                .isEqualTo(2L);
    }

    /** What F_2 of four million values comes to under the key that a query id and a secret give. */
    private static double underKey(String queryId, String secret) throws Exception {
        byte[] digest = MessageDigest.getInstance("SHA-256").digest((queryId + '/' + secret).getBytes(UTF_8));
        Key key = new Key(Words.get(digest, 0), Words.get(digest, Long.BYTES));
        Feeder feeder = new Feeder(new Spec(Measured.moment(2).plain(0.05), ValueType.BIGINT, key));
        LongStream.range(0, 4_000_000).forEach(row -> feeder.add(row / 2));
        return feeder.summary().estimate().value();
    }

    @Test
    void theDefaultKeyNeedsTheZipsSecretAndNotJustTheQueryId() throws Exception {
        Sql.Result result = sql.run(UNSEEDED);
        Object answer = result.rows().getFirst().getFirst();
        try (JarFile jar =
                        new JarFile(cluster.pluginFolder().resolve("secret.jar").toFile());
                InputStream secret = jar.getInputStream(jar.getEntry("robust-sketches.secret"))) {
            assertThat(underKey(result.queryId(), new String(secret.readAllBytes(), UTF_8)))
                    .isEqualTo(answer);
        }
        assertThat(underKey(result.queryId(), "")).isNotEqualTo(answer);
    }

    /** Last, as it spoils the cluster. */
    @Test
    @Order(Integer.MAX_VALUE)
    void aWorkerWithAnotherSecretFailsTheQueryAndSaysWhatToDo() throws Exception {
        cluster.addWorker(Map.of("ROBUST_SKETCHES_SECRET", "another"));
        assertThatThrownBy(() -> sql.run(UNSEEDED.replace("3999999", "19999999")))
                .hasMessageContaining("install the very same zip on every node");
    }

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

    /** The estimators and frameworks that the two tests above do not reach, each over distinct values. */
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

    @Test
    void tour() throws Exception {
        // With a seed, the step that fools approx_distinct can be held to epsilon itself.
        String script = Files.readString(Project.root().resolve("sql/tour.sql"));
        List<List<List<Object>>> results = run(script.replace("robust_fp(x, 0)", "robust_fp(x, 0, 0.05, 1)"));
        List<Object> moments = results.get(0).getFirst();
        assertNear(moments.get(0), moments.get(2), 10);
        assertNear(moments.get(1), moments.get(3), 10);
        assertNear(results.get(1).getFirst().get(0), results.get(1).getFirst().get(1), 1.5);
        assertThat(results.get(2)).hasSizeGreaterThan(2).allSatisfy(row -> assertNear(row.get(1), row.get(2), 25));
        assertNear(results.get(3).getFirst().get(0), results.get(3).getFirst().get(1), 20);
        assertThat(results.get(4)).hasSize(4).allSatisfy(row -> assertNear(row.get(1), row.get(2), 20));
        assertThat(results.get(4))
                .as("the framework's answers")
                .anyMatch(row -> (double) row.get(1) != (long) row.get(2));
        List<Object> fooled = results.get(5).getFirst();
        assertThat(fooled).startsWith(1L).endsWith(1_000_000L);
        assertNear(fooled.get(1), 1_000_000, 5);
        List<Object> changed = results.get(6).getFirst();
        assertThat(((Map<?, ?>) changed.getFirst()).keySet()).isEqualTo(Set.of(0L));
        assertNear(((Map<?, ?>) changed.getFirst()).get(0L), changed.getLast(), 2);
    }

    @Test
    void joinSkew() throws Exception {
        List<List<List<Object>>> results = example("join_skew");
        List<Object> skew = results.getFirst().getFirst();
        assertNear(skew.get(0), 6000 * 6000 + 58_800 * 25, 10);
        assertNear(skew.get(1), 24.5, 20);
        assertThat(((Map<?, ?>) skew.get(2)).keySet()).isEqualTo(Set.of(0L));
        assertNear(results.get(1).getFirst().get(0), results.get(1).getFirst().get(1), 10);
    }

    @Test
    void entropyAlarm() throws Exception {
        List<Object> minutes =
                example("entropy_alarm").getFirst().stream().map(List::getFirst).toList();
        assertThat(minutes).startsWith("12:41").endsWith("12:52").hasSize(12);
    }

    @Test
    void quietHeavyHitters() throws Exception {
        List<Object> row = example("quiet_heavy_hitters").getFirst().getFirst();
        assertThat(row.getFirst()).isEqualTo(0L);
        assertThat(((Map<?, ?>) row.getLast()).keySet()).isEqualTo(Set.of("admin"));
    }

    @Test
    void dailyRollups() throws Exception {
        List<List<List<Object>>> results = example("daily_rollups");
        List<Object> week = results.getFirst().getFirst();
        assertThat((double) (long) week.get(3)).isStrictlyBetween((double) week.get(1), (double) week.get(2));
        assertThat((double) week.get(4)).isCloseTo(16.8, within(0.1));
        assertThat(((Map<?, ?>) week.get(5)).keySet()).isEqualTo(Set.of(0L));
        assertNear(results.get(1).getFirst().get(0), results.get(1).getFirst().get(1), 10);
    }

    @Test
    void topPages() throws Exception {
        List<List<List<Object>>> results = example("top_pages");
        assertThat(results.getFirst())
                .extracting(row -> row.get(1))
                .containsExactly(
                        "/shop/item-1", "/shop/item-2", "/shop/item-3", "/help/getting-started", "/shop/item-4");
        assertThat(results.getFirst())
                .allSatisfy(
                        row -> assertThat((long) row.get(5)).isStrictlyBetween((long) row.get(3), (long) row.get(4)));
        assertNear(results.getLast().getFirst().getFirst(), 5000, 2);
    }

    @Test
    void productAnalytics() throws Exception {
        List<List<List<Object>>> results = example("product_analytics");
        assertThat(results.get(0)).hasSize(4).allSatisfy(row -> assertNear(row.get(1), row.get(2), 2));
        assertThat(results.get(1))
                .extracting(row -> (double) row.get(1))
                .zipSatisfy(
                        List.of(100, 80, 60, 40),
                        (percent, exact) -> assertThat(percent).isCloseTo(exact, within(3.0)));
        assertThat(results.get(2)).singleElement().satisfies(row -> {
            assertThat(row.getFirst()).hasToString("2026-03-22");
            assertThat(row.getLast()).isEqualTo(Map.of("/checkout/pay", -3000L, "/error/payment", 3000L));
        });
    }

    @Test
    void publicCounter() throws Exception {
        assertThat(example("public_counter").getFirst()).hasSize(3).allSatisfy(row -> {
            assertNear(row.get(1), row.get(2), 20);
            assertThat((long) row.get(3)).isLessThan(300_000);
        });
    }

    @Test
    void changeLog() throws Exception {
        List<List<List<Object>>> results = example("change_log");
        assertNear(results.getFirst().getFirst().get(0), 10_000, 10);
        assertNear(results.getFirst().getFirst().get(1), 90_000, 10);
        assertNear(results.getLast().getFirst().getFirst(), 90_000, 20);
    }

    /** Runs each block of SQL in the manual. Where a comment after a statement starts with "=>", it is the result. */
    @Test
    void theManualsQueriesRunAndGiveWhatItSays() throws Exception {
        List<Path> pages = new ArrayList<>(List.of(Project.root().resolve("README.md")));
        try (Stream<Path> docs = Files.list(Project.root().resolve("docs"))) {
            docs.filter(page -> page.toString().endsWith(".md")).forEach(pages::add);
        }
        int checked = 0;
        for (Path page : pages) {
            Matcher block = Pattern.compile("```sql\n(.*?)```", Pattern.DOTALL).matcher(Files.readString(page));
            while (block.find()) {
                Matcher part = Pattern.compile("(.+?;)\n(?:-- => ([^\n]*)\n)?", Pattern.DOTALL)
                        .matcher(block.group(1));
                while (part.find()) {
                    if (part.group(1).contains(" => ")
                            && Integer.getInteger("server.version", NAMED_ARGUMENTS) < NAMED_ARGUMENTS) {
                        String statement = part.group(1);
                        assertThatThrownBy(() -> run(statement)).hasMessageContaining("mismatched input '=>'");
                        continue;
                    }
                    List<List<List<Object>>> results = run(part.group(1));
                    if (part.group(2) != null) {
                        String rows = results.getFirst().stream()
                                .map(row -> row.stream().map(Table::cell).collect(Collectors.joining(", ")))
                                .collect(Collectors.joining(" / "));
                        assertThat(rows).as("%s in %s", part.group(1), page).isEqualTo(part.group(2));
                        checked++;
                    }
                }
            }
        }
        assertThat(checked).isGreaterThan(15);
    }
}
