package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** {@code sketch_merge} over a table of stored sketches, beside Trino's merge of HyperLogLogs and beside the rows. */
final class MergeSpeed {
    private static final long ROWS = 12_000_000;
    private static final List<String> BUILDERS = List.of(
            "fp_sketch(x, 0, 0.05, 1)",
            "fp_sketch(x, 2, 0.05, 1)",
            "fp_sketch(x, 1.5, 0.05, 1)",
            "entropy_sketch(x, 0.05, 1)",
            "l2_heavy_hitters_sketch(x, 0.05, 1)");

    private MergeSpeed() {}

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(0)) {
            timings.compare("merge-speed", 6, prepare(timings.sql()));
        }
    }

    private static List<Timings.Comparison> prepare(Sql sql) throws SQLException {
        sql.run("CREATE TABLE visits AS SELECT t, random(BIGINT '5000000') AS x FROM TABLE(sequence(0, " + (ROWS - 1)
                + ")) s (t)");
        String columns = IntStream.range(0, BUILDERS.size())
                .mapToObj(column -> BUILDERS.get(column) + " AS s" + column)
                .collect(Collectors.joining(", "));
        List<Timings.Comparison> comparisons = new ArrayList<>();
        for (int rowsEach : new int[] {40, 5000}) {
            String table = "rollup_" + rowsEach;
            sql.run("CREATE TABLE " + table + " AS SELECT approx_set(x) AS hll, " + columns
                    + " FROM visits GROUP BY t / " + rowsEach);
            for (int column = 0; column < BUILDERS.size(); column++) {
                String builder = BUILDERS.get(column);
                comparisons.add(new Timings.Comparison(
                        new Timings.Query(
                                "`" + builder + "`, " + Report.number(rowsEach, 0) + " rows each",
                                "SELECT length(sketch_merge(s" + column + ")) FROM " + table,
                                ROWS),
                        rowsEach == 40
                                ? new Timings.Query(
                                        "`merge` of HyperLogLogs", "SELECT cardinality(merge(hll)) FROM " + table, ROWS)
                                : new Timings.Query(
                                        "one sketch of the rows", "SELECT length(" + builder + ") FROM visits", ROWS)));
            }
        }
        return comparisons;
    }
}
