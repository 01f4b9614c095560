package io.robustsketches.benchmarks;

import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Sketches merged and built over frames, beside Trino's merge of HyperLogLogs. */
final class RollingSpeed {
    private static final int DAYS = 2000;

    private RollingSpeed() {}

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(0)) {
            timings.sql()
                    .run(
                            "CREATE TABLE visits AS SELECT t, t / 7000 AS day, random(BIGINT '5000000') AS x FROM TABLE(sequence(0, "
                                    + (7000 * DAYS - 1) + ")) s (t)");
            timings.sql().run("""
                    CREATE TABLE daily AS
                    SELECT day, fp_sketch(x, 0, 0.05, 1) AS f0, fp_sketch(x, 2, 0.05, 1) AS f2, entropy_sketch(x, 0.1, 1) AS entropy,
                           l2_heavy_hitters_sketch(x, 0.2, 1) AS hitters, approx_set(x) AS hll
                    FROM visits GROUP BY day""");
            timings.sql().run("CREATE TABLE first_visits AS SELECT t, x FROM visits WHERE t < 30000");
            List<Timings.Comparison> comparisons = new ArrayList<>();
            for (String column : List.of("f0", "f2", "entropy", "hitters")) {
                comparisons.add(new Timings.Comparison(merge(column, 400), merge(column, 10)));
            }
            comparisons.add(new Timings.Comparison(
                    merge("f0", 400), rolling("cardinality", "merge(hll)", 400, "day", "daily", DAYS)));
            comparisons.add(new Timings.Comparison(build(10_000), build(1000)));
            timings.compare("rolling-speed", 2, comparisons);
        }
    }

    private static Timings.Query merge(String column, int frame) {
        return rolling("sketch_estimate", "sketch_merge(" + column + ")", frame, "day", "daily", DAYS);
    }

    private static Timings.Query build(int frame) {
        return rolling("sketch_estimate", "fp_sketch(x, 0, 0.05, 1)", frame, "t", "first_visits", 30_000);
    }

    private static Timings.Query rolling(String reader, String call, int frame, String order, String table, int rows) {
        String text = "SELECT max(v) FROM (SELECT %s(%s OVER (ORDER BY %s ROWS %d PRECEDING)) AS v FROM %s)"
                .formatted(reader, call, order, frame - 1, table);
        return new Timings.Query("`" + call + "`, frame of " + Report.number(frame, 0), text, rows);
    }
}
