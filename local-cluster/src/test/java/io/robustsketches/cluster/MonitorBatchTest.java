package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Batches with more distinct values than a map in one row could carry, on real workers. */
@Tag("long")
class MonitorBatchTest extends OnSharedCluster {
    /** The first batch has 4 million values twice each. The second has one value 4,000 times. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "robust_fp_monitor(0, 0.1); 4000000; 4000001; 20",
                "robust_fp_monitor(2, 0.2); 16000000; 32000000; 40",
                "robust_fp_monitor(2, 0.2, 20); 16000000; 32000000; 40",
                "robust_entropy_monitor(0.7); 21.93; 21.93; 6.4",
                "l2_heavy_hitters_monitor(0.3); 4000; 5657; 20"
            })
    void aWholeHistoryIsLoadedIntoAnEmptyMonitor(String monitor, double first, double second, double percent)
            throws SQLException {
        sql.run("DROP TABLE IF EXISTS loaded");
        sql.run("CREATE TABLE loaded AS SELECT 0 AS version, " + monitor + " AS state");
        String append =
                "INSERT INTO loaded SELECT version + 1, sketch_append(state, (SELECT sketch_batch((SELECT state FROM loaded WHERE version = %1$d), %2$s)"
                        + " FROM TABLE(sequence(1, %3$d)) s (t))) FROM loaded WHERE version = %1$d";
        sql.run(append.formatted(0, "t % 4000000", 8_000_000));
        sql.run(append.formatted(1, "-1", 4000));

        List<List<Object>> rows = sql.run(
                        "SELECT sketch_estimate(state), json_extract_scalar(sketch_describe(state), '$.exact') FROM loaded WHERE version > 0 ORDER BY version")
                .rows();
        assertNear(rows.getFirst().getFirst(), first, percent);
        assertNear(rows.getLast().getFirst(), second, percent);
        assertThat(rows).extracting(List::getLast).containsOnly("false");
    }

    /** Site 1 has 4 million values and is sketched. Site 2 has 10, and stays exact. */
    @Test
    void eachGroupAndEachFrameGetsTheBatchOfItsOwnMonitor() throws SQLException {
        sql.run("CREATE TABLE sites AS SELECT site, robust_fp_monitor(0, 0.2) AS state FROM (VALUES 1, 2) v (site)");
        String query =
                "SELECT DISTINCT site, sketch_estimate(sketch_append(state, batch)), json_extract_scalar(sketch_describe(batch), '$.exact')"
                        + " FROM sites JOIN (SELECT site, sketch_batch(state, IF(site = 1, t, t %% 10)) %s AS batch"
                        + " FROM TABLE(sequence(1, %d)) s (t) JOIN sites ON site = IF(t %% 11 = 0, 2, 1) %s) USING (site) ORDER BY site";
        List<List<Object>> groups =
                sql.run(query.formatted("", 4_400_000, "GROUP BY site")).rows();
        assertNear(groups.getFirst().get(1), 4_000_000, 40);
        assertThat(groups.getFirst()).endsWith("false");
        assertThat(groups.getLast()).containsExactly(2, 10.0, "true");
        assertThat(sql.run(query.formatted("OVER (PARTITION BY site)", 220, "")).rows())
                .containsExactly(List.of(1, 200.0, "true"), List.of(2, 10.0, "true"));
    }
}
