package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On one node with a heap of 2.5 GB, a query answers or fails with a memory error, and the server lives. */
@Tag("long")
@Order(Integer.MIN_VALUE)
class SmallServerTest {
    private static LocalCluster cluster;
    private Sql sql;

    @BeforeAll
    static void start() throws Exception {
        cluster = LocalCluster.startSmall(Path.of("target/small-server"));
    }

    @AfterAll
    static void stop() throws IOException {
        cluster.close();
    }

    @BeforeEach
    void connect() throws SQLException {
        sql = cluster.connect();
    }

    @AfterEach
    void theServerLives() throws SQLException {
        sql.close();
        assertThat(cluster.isAlive()).isTrue();
    }

    private static String calls(int count, String separator, String call) {
        return IntStream.range(0, count)
                .mapToObj(number -> call.replace("#", String.valueOf(number)))
                .collect(Collectors.joining(separator));
    }

    private List<Object> row(String query) throws SQLException {
        return sql.run(query).rows().getFirst();
    }

    /** All ten logs fill on one page, at 16 rows a group. */
    @Test
    void manyAggregatesOverManyGroupsSpillAndAnswer() throws SQLException {
        assertThat(sql.number("SELECT sum(total) FROM (SELECT " + calls(10, " + ", "robust_fp(t + #, 2)")
                        + " AS total FROM TABLE(sequence(1, 9700000)) s (t) GROUP BY t % 600000)"))
                .isEqualTo(97_000_000.0);
    }

    @Test
    void onePageThatPutsASketchInThousandsOfGroupsIsRefused() {
        assertThatThrownBy(() -> sql.run("SELECT max(length(merged)) FROM (SELECT sketch_merge(sketch) AS merged"
                        + " FROM (SELECT entropy_sketch(t, 0.05, 1) AS sketch FROM TABLE(sequence(1, 50000)) s (t)),"
                        + " UNNEST(sequence(1, 8000)) u (copy) GROUP BY copy)"))
                .hasMessageContaining("memory");
    }

    @Test
    void rollingMergesInManyDriversShareTheBudget() throws SQLException {
        sql.run(
                "CREATE TABLE hourly AS SELECT t % 16 AS tenant, t / 16 % 800 AS hour, entropy_sketch(t, 0.05, 1) AS sketch"
                        + " FROM TABLE(sequence(1, 640000)) s (t) GROUP BY 1, 2");
        sql.run("SET SESSION task_concurrency = 16");
        String rolling =
                "sketch_estimate(sketch_merge(sketch) OVER (PARTITION BY tenant ORDER BY hour ROWS %d PRECEDING))";
        List<Object> bits = row("SELECT max(a), max(b) FROM (SELECT " + rolling.formatted(719) + " AS a, "
                + rolling.formatted(671) + " AS b FROM hourly)");
        assertThat((double) bits.getFirst()).isCloseTo(Math.log(720 * 50) / Math.log(2), within(0.05));
        assertThat((double) bits.getLast()).isCloseTo(Math.log(672 * 50) / Math.log(2), within(0.05));
        sql.run("DROP TABLE hourly");
    }

    /** Exact counts of either would take several times the budget. */
    @Test
    void aFrameThatIsTheWholePartitionIsSketched() throws SQLException {
        List<Object> row = row(
                "SELECT max(top[1].value), max(users) FROM (SELECT l2_top_k(IF(t % 1000 = 0, -1, t), 1) OVER () AS top,"
                        + " robust_fp(t, 0, 0.05, 1) OVER () AS users FROM TABLE(sequence(1, 8000000)) s (t))");
        assertThat(row.getFirst()).isEqualTo(-1L);
        assertThat((double) row.getLast()).isCloseTo(8e6, withinPercentage(5));
    }

    /** Each of the later queries needs more than half of what frames may hold. */
    @Test
    void aFrameTooLargeForTheBudgetFailsAloneAndGivesItsShareBack() throws SQLException {
        String query =
                "SELECT count(top) FROM (SELECT l2_top_k(t, 1) OVER (ORDER BY t) AS top FROM TABLE(sequence(1, %d)) s (t))";
        assertThatThrownBy(() -> sql.run(query.formatted(3_000_000)))
                .hasMessageContainingAll("Use smaller partitions", "robust-sketches.max-memory");
        for (int run = 0; run < 2; run++) {
            assertThat(sql.number(query.formatted(1_300_000))).isEqualTo(1_300_000L);
        }
    }

    @Test
    void partitionsOfOneDriverDoNotAddUp() throws SQLException {
        sql.run("SET SESSION task_concurrency = 1");
        assertThat(sql.number(
                        "SELECT count(top) FROM (SELECT l2_top_k(t, 1) OVER (PARTITION BY t / 900000 ORDER BY t) AS top"
                                + " FROM TABLE(sequence(0, 2699999)) s (t))"))
                .isEqualTo(2_700_000L);
    }

    @Test
    void largeSketchesThatCrossNoExchangeAreNotRefused() throws SQLException {
        assertThat(row("SELECT " + calls(3, ", ", "sketch_estimate(fp_sketch(t, 4, 0.05, #))")
                        + " FROM TABLE(sequence(1, 3000000)) s (t)"))
                .containsExactly(3e6, 3e6, 3e6);
    }

    @ParameterizedTest
    @ValueSource(ints = {25_000, 120_000})
    void theTopValuesOfAHundredTextColumnsAreFound(int rows) throws SQLException {
        assertThat(row("SELECT " + calls(100, ", ", "l2_top_k(url || '#', 10)[1].estimate")
                        + " FROM (SELECT 'https://shop.example/category/' || CAST(IF(t % 10 = 0, 0, t) AS varchar) AS url"
                        + " FROM TABLE(sequence(1, " + rows + ")) s (t))"))
                .containsOnly(rows / 10L);
    }

    @Test
    void aHundredColumnsAreProfiledAtOnce() throws SQLException {
        assertThat(row("SELECT "
                        + calls(
                                100,
                                ", ",
                                "robust_profile(IF(t % 10 = 0, 'hot', 'user-#-' || CAST(t AS varchar))).top[1].value")
                        + " FROM TABLE(sequence(1, 400000)) s (t)"))
                .containsOnly("hot");
    }

    /** Each batch keeps 3 million exact counts, and all twelve do not fit. */
    @Test
    void batchesOverFramesAreChargedToTheBudget() throws SQLException {
        sql.run("CREATE TABLE empty_monitor AS SELECT robust_fp_monitor(0, 0.1) AS state");
        assertThatThrownBy(() -> sql.run("SELECT "
                        + calls(12, ", ", "length(sketch_batch((SELECT state FROM empty_monitor), t + #) OVER ())")
                        + " FROM TABLE(sequence(1, 3000000)) s (t) LIMIT 1"))
                .hasMessageContaining("robust-sketches.max-memory");
    }
}
