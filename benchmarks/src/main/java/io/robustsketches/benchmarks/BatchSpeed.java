package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;

/** {@code sketch_batch} on a coordinator and two workers: beside a histogram, beside the plain aggregate, and at scale. */
final class BatchSpeed {
    private static final long ROWS = 8_000_000;
    private static final long BILLION = 1_000_000_000;

    private record Watched(String monitor, String aggregate) {}

    private static final List<Watched> MONITORS = List.of(
            new Watched("robust_fp_monitor(0, 0.1)", "robust_fp(x, 0, 0.1)"),
            new Watched("robust_fp_monitor(2, 0.1)", "robust_fp(x, 2, 0.1)"),
            new Watched("l2_heavy_hitters_monitor(0.1)", "l2_heavy_hitters(x, 0.1)"),
            new Watched("robust_entropy_monitor(0.2)", "robust_entropy(x, 0.2)"));

    private BatchSpeed() {}

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(2)) {
            timings.sql()
                    .run("CREATE TABLE batch AS SELECT t * 2654435761 % 2000000 AS x FROM TABLE(sequence(1, " + ROWS
                            + ")) s (t)");
            Report report = new Report(
                    "batch-speed",
                    "Monitor",
                    "`sketch_batch`, ns a row",
                    "`histogram`",
                    "Ratio",
                    "The aggregate",
                    "Pays from batch");
            for (Watched watched : MONITORS) {
                create(timings.sql(), watched.monitor());
                Timings.Query batch = query(watched, "SELECT length(" + append("batch") + ") FROM monitors");
                Timings.Query histogram = query(
                        watched, "SELECT length(sketch_append(state, (SELECT histogram(x) FROM batch))) FROM monitors");
                Timings.Query aggregate = Timings.Query.aggregate(watched.aggregate(), "batch", ROWS);
                timings.measure(2, List.of(batch, histogram, aggregate));
                report.row(
                        "`" + watched.monitor() + "`",
                        Report.number(timings.nanos(batch), 0),
                        Report.number(timings.nanos(histogram), 0),
                        timings.ratio(batch, histogram),
                        Report.number(timings.nanos(aggregate), 0),
                        Report.number(Math.ceil(timings.nanos(batch) / timings.nanos(aggregate)), 0));
            }
            report.save();
        }
    }

    static void aBillionValues() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(2)) {
            Report report = new Report("batch-billion", "Monitor", "Estimate", "Stored");
            for (String monitor : List.of("robust_fp_monitor(0, 0.2)", "robust_fp_monitor(2, 0.2)")) {
                create(timings.sql(), monitor);
                timings.sql()
                        .run("CREATE TABLE loaded AS SELECT " + append("TABLE(sequence(1, " + BILLION + ")) s (x)")
                                + " AS state FROM monitors");
                report.row(
                        "`" + monitor + "`",
                        Report.number(
                                timings.sql()
                                        .number("SELECT sketch_estimate(state) FROM loaded")
                                        .doubleValue(),
                                0),
                        Report.bytes(timings.sql()
                                .number("SELECT length(state) FROM loaded")
                                .doubleValue()));
                timings.sql().run("DROP TABLE loaded");
            }
            report.save();
        }
    }

    private static void create(Sql sql, String monitor) throws SQLException {
        sql.run("DROP TABLE IF EXISTS monitors");
        sql.run("CREATE TABLE monitors AS SELECT " + monitor + " AS state");
    }

    private static String append(String rows) {
        return "sketch_append(state, (SELECT sketch_batch((SELECT state FROM monitors), x) FROM " + rows + "))";
    }

    private static Timings.Query query(Watched watched, String text) {
        return new Timings.Query(watched.monitor(), text, ROWS);
    }
}
