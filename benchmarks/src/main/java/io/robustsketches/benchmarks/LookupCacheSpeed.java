package io.robustsketches.benchmarks;

import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** {@code sketch_frequency} against ever more daily sketches, on a server with a heap of 2.5 GB. */
final class LookupCacheSpeed {
    private static final int LOOKUPS_PER_DAY = 30;

    private LookupCacheSpeed() {}

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(0, "-Xms2500m", "-Xmx2500m")) {
            timings.sql()
                    .run(
                            "CREATE TABLE days AS SELECT day, sketch_union(base, own) AS sketch"
                                    + " FROM (SELECT l2_heavy_hitters_sketch_weighted(t, 1 + t % 1000, 0.05, 1) AS base FROM TABLE(sequence(1, 100000)) s (t)),"
                                    + " (SELECT day, l2_heavy_hitters_sketch(-day, 0.05, 1) AS own FROM TABLE(sequence(0, 365)) s (day) GROUP BY day)");
            Report report = new Report("look-up-cache", "Sketches", "CPU ms for each sketch");
            for (int days : new int[] {46, 92, 183, 366}) {
                Timings.Query query = new Timings.Query(
                        "",
                        "SELECT sum(sketch_frequency(sketch, t).estimate) FROM TABLE(sequence(1, %d)) s (t) JOIN days ON day = t %% %d"
                                .formatted(LOOKUPS_PER_DAY * days, days),
                        days);
                timings.measure(1, List.of(query));
                report.row(days, Report.number(timings.nanos(query) / 1e6, 0));
            }
            report.save();
        }
    }
}
