package io.robustsketches.benchmarks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.airlift.units.DataSize;
import io.robustsketches.cluster.LocalCluster;
import io.robustsketches.cluster.Project;
import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Queries side by side on real servers, by the CPU time and the memory that Trino reports for them. */
final class Timings implements AutoCloseable {
    private final LocalCluster cluster;
    private final Sql sql;
    private final Map<Query, Long> memory = new HashMap<>();
    private final Map<Query, Long> best = new HashMap<>();

    record Query(String label, String text, long rows) {
        static Query aggregate(String call, String from, long rows) {
            return new Query("`" + call + "`", "SELECT " + call + " FROM " + from, rows);
        }
    }

    record Comparison(Query ours, Query theirs) {}

    private record Round(double ours, double theirs) {
        double ratio() {
            return ours / theirs;
        }
    }

    private Timings(LocalCluster cluster) throws SQLException {
        this.cluster = cluster;
        this.sql = cluster.connect();
    }

    /**
     * Without workers, one server does all. The heaps are touched beforehand, or page faults would count as CPU time. Most x86
     * servers have no AVX-512, so it is turned off; a JVM for ARM ignores that option.
     */
    static Timings start(int workers, String... jvmOptions) throws IOException, InterruptedException, SQLException {
        String heap = workers == 0 ? "8g" : "4g";
        List<String> options = new ArrayList<>(
                List.of("-Xms" + heap, "-Xmx" + heap, "-XX:+AlwaysPreTouch", "-Dquery.max-memory-per-node=65%"));
        options.addAll(List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2"));
        options.addAll(List.of(jvmOptions));
        return new Timings(LocalCluster.start(workers, 0, Project.root().resolve("benchmarks/target/server"), options));
    }

    Sql sql() {
        return sql;
    }

    /** Runs the queries in turns, and keeps each one's best time. */
    void measure(int rounds, Collection<Query> queries) throws SQLException, IOException {
        for (int round = 0; round < rounds; round++) {
            for (Query query : queries) {
                run(query);
            }
        }
    }

    /**
     * Runs each pair back to back in every round, and reports the round with its median ratio. The first round only warms
     * up. On a shared machine, whose speed drifts, that is steadier than each query's best time.
     */
    void compare(String table, int rounds, List<Comparison> comparisons) throws SQLException, IOException {
        Map<Comparison, List<Round>> results = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            for (Comparison pair : comparisons) {
                results.computeIfAbsent(pair, unused -> new ArrayList<>())
                        .add(new Round(run(pair.ours()), run(pair.theirs())));
            }
        }
        Report report = new Report(table, "Ours", "ns a row", "Memory", "Against", "ns a row", "Memory", "Ratio");
        results.forEach((pair, all) -> {
            List<Round> sorted = all.stream()
                    .skip(rounds > 1 ? 1 : 0)
                    .sorted(Comparator.comparingDouble(Round::ratio))
                    .toList();
            Round median = sorted.get(sorted.size() / 2);
            report.row(
                    pair.ours().label(),
                    Report.number(median.ours(), 1),
                    memory(pair.ours()),
                    pair.theirs().label(),
                    Report.number(median.theirs(), 1),
                    memory(pair.theirs()),
                    format(median.ratio()));
        });
        report.save();
    }

    /** Returns the nanoseconds a row. */
    private double run(Query query) throws SQLException, IOException {
        Sql.Result result = sql.run(query.text());
        best.merge(query, result.cpuMillis(), Math::min);
        memory.merge(query, aggregationBytes(result.queryId()), Math::max);
        return 1e6 * (double) result.cpuMillis() / (double) query.rows();
    }

    /** The most that one aggregation operator reserved. A query's own peak would include the pages that it scans. */
    private long aggregationBytes(String queryId) throws IOException {
        URLConnection connection =
                URI.create(cluster.url() + "/v1/query/" + queryId).toURL().openConnection();
        connection.setRequestProperty("X-Trino-User", "sketches");
        try (InputStream info = connection.getInputStream()) {
            return new ObjectMapper()
                    .readTree(info)
                    .at("/queryStats/operatorSummaries")
                    .valueStream()
                    .filter(operator -> operator.path("operatorType").asText().contains("Aggregation"))
                    .mapToLong(operator -> DataSize.valueOf(
                                    operator.path("peakUserMemoryReservation").asText())
                            .toBytes())
                    .max()
                    .orElse(0);
        }
    }

    double nanos(Query query) {
        return 1e6 * (double) requireNonNull(best.get(query)) / (double) query.rows();
    }

    String ratio(Query ours, Query theirs) {
        return format(nanos(ours) / nanos(theirs));
    }

    private static String format(double ratio) {
        return Report.number(ratio, ratio < 0.1 ? 3 : 2);
    }

    /** Trino does not account for a window function's state. */
    String memory(Query query) {
        return query.text().contains(" OVER ") ? "" : Report.bytes((double) requireNonNull(memory.get(query)));
    }

    @Override
    public void close() throws IOException, SQLException {
        try (cluster) {
            sql.close();
        }
    }
}
