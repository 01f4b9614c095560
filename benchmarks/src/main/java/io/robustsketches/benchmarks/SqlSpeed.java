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
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Our functions beside Trino's, in one real server, by the CPU time that Trino reports for each query. */
final class SqlSpeed {
    private static final Source EVENTS = new Source("events", 20_000_000);
    private static final String GROWING = " OVER (ORDER BY t)";
    private static final String EXACT_ENTROPY = "log2(sum(n)) - sum(n * log2(n)) / sum(n)";

    private final Sql sql;
    private final String serverUrl;
    private final Map<Query, Long> memory = new HashMap<>();
    private final Map<Query, Long> best = new HashMap<>();

    private record Source(String from, long rows) {}

    private record Query(String label, String text, long rows) {}

    /** A target of 0 means that there is none. */
    private record Comparison(Query ours, Query theirs, double target) {}

    @FunctionalInterface
    private interface Measurements {
        void run(SqlSpeed speed) throws IOException, SQLException;
    }

    private SqlSpeed(Sql sql, String serverUrl) {
        this.serverUrl = serverUrl;
        this.sql = sql;
    }

    static void run() throws IOException, InterruptedException, SQLException {
        inServer(List.of(), speed -> {
            speed.compare("aggregate-speed", 7, aggregates("x", "s"));
            speed.compare("exact-speed", 3, exactAggregates());
            speed.compare("scale-speed", 2, otherScales());
            speed.compare("window-speed", 7, windows());
        });
        inServer(
                List.of("-XX:+IgnoreUnrecognizedVMOptions", "-XX:UseAVX=2"),
                speed -> speed.compare("avx2-speed", 7, aggregates("x")));
    }

    private static void inServer(List<String> jvmOptions, Measurements measurements)
            throws IOException, InterruptedException, SQLException {
        Path logs = Project.root().resolve("benchmarks/target/server");
        List<String> options = new ArrayList<>(List.of("-Xms12g", "-Xmx12g", "-XX:+AlwaysPreTouch"));
        options.addAll(jvmOptions);
        try (LocalCluster cluster = LocalCluster.start(0, 0, logs, options);
                Sql sql = cluster.connect()) {
            // One thread and one writer keep the rows in the order of t.
            List<String> single = List.of("task_concurrency", "task_min_writer_count", "task_max_writer_count");
            for (String property : single) {
                sql.run("SET SESSION " + property + " = 1");
            }
            sql.run("""
                    CREATE TABLE events AS
                    SELECT t, x, 'user-' || CAST(x AS varchar) AS s, t % 10000 AS g
                    FROM (SELECT t, t * 2654435761 % 5000000 AS x
                          FROM (SELECT row_number() OVER () - 1 AS t FROM TABLE(sequence(0, 19999999))))""");
            for (String property : single) {
                sql.run("RESET SESSION " + property);
            }
            measurements.run(new SqlSpeed(sql, cluster.url()));
        }
    }

    private static List<Comparison> aggregates(String... values) {
        List<Comparison> all = new ArrayList<>();
        for (String value : values) {
            Query distinct = aggregate("approx_distinct(" + value + ")", EVENTS);
            for (String p : List.of("0", "2")) {
                all.add(new Comparison(
                        aggregate("robust_fp(" + value + ", " + p + ")", EVENTS),
                        distinct,
                        value.equals("x") ? 1 : 1.5));
            }
            for (String call : List.of("robust_fp(?, 0.5)", "robust_fp(?, 1.5)", "robust_entropy(?)")) {
                all.add(new Comparison(aggregate(call.replace("?", value), EVENTS), distinct, 2.5));
            }
            all.add(new Comparison(
                    aggregate("l2_heavy_hitters(" + value + ", 0.05)", EVENTS),
                    aggregate("approx_most_frequent(100, " + value + ", 10000)", EVENTS),
                    0.5));
        }
        all.add(new Comparison(
                aggregate("sliding_fp(x, t, 2, 10000000, 0.1)", EVENTS), aggregate("approx_distinct(x)", EVENTS), 4));
        return all;
    }

    private static List<Comparison> exactAggregates() {
        Query top = new Query(
                "top counts by `GROUP BY x`",
                "SELECT x, count(*) FROM events GROUP BY x ORDER BY 2 DESC LIMIT 100",
                EVENTS.rows());
        return List.of(
                new Comparison(aggregate("robust_fp(x, 0)", EVENTS), exact("x", "count(*)"), 0),
                new Comparison(aggregate("robust_fp(x, 2)", EVENTS), exact("x", "sum(n * n)"), 0),
                new Comparison(aggregate("robust_fp(s, 2)", EVENTS), exact("s", "sum(n * n)"), 0),
                new Comparison(aggregate("robust_fp(x, 0.5)", EVENTS), exact("x", "sum(power(n, 0.5))"), 0),
                new Comparison(aggregate("robust_fp(x, 1.5)", EVENTS), exact("x", "sum(power(n, 1.5))"), 0),
                new Comparison(aggregate("robust_entropy(x)", EVENTS), exact("x", EXACT_ENTROPY), 0),
                new Comparison(aggregate("l2_heavy_hitters(x, 0.05)", EVENTS), top, 0),
                new Comparison(aggregate("robust_fp(x, 3, 0.1)", EVENTS), exact("x", "sum(power(n, 3))"), 1),
                new Comparison(aggregate("robust_fp(x, 4, 0.1)", EVENTS), exact("x", "sum(power(n, 4))"), 1));
    }

    private static List<Comparison> otherScales() {
        Source tenfold = new Source(
                "(" + String.join(" UNION ALL ", Collections.nCopies(10, "SELECT x FROM events")) + ")", 200_000_000);
        List<Comparison> all = new ArrayList<>();
        for (String call : List.of("robust_fp(x, 0)", "robust_fp(x, 2)", "robust_entropy(x)")) {
            all.add(new Comparison(grouped(call), grouped("approx_distinct(x)"), 0));
            all.add(new Comparison(tenfold(call, tenfold), tenfold("approx_distinct(x)", tenfold), 0));
        }
        return all;
    }

    private static List<Comparison> windows() {
        String longFrame = " OVER (ORDER BY t ROWS 99999 PRECEDING)";
        String shortFrame = " OVER (ORDER BY t ROWS 9999 PRECEDING)";
        Query sum = window("sum(x)" + longFrame, 1_000_000);
        Query distinct = window("approx_distinct(x)" + GROWING, 3_000_000);
        return List.of(
                new Comparison(window("robust_fp(x, 2)" + longFrame, 1_000_000), sum, 1.5),
                new Comparison(window("robust_entropy(x)" + longFrame, 1_000_000), sum, 1.5),
                new Comparison(window("l2_heavy_hitters(x, 0.05)" + longFrame, 1_000_000), sum, 0),
                new Comparison(window("sliding_fp(x, t, 2, 100000)" + GROWING, 1_000_000), sum, 0),
                new Comparison(
                        window("robust_fp(x, 2)" + shortFrame, 1_000_000),
                        window("approx_distinct(x)" + shortFrame, 20_000),
                        0.01),
                new Comparison(window("robust_fp(x, 2, 0.1)" + GROWING, 3_000_000), distinct, 0.25),
                new Comparison(window("robust_fp(x, 0, 0.1)" + GROWING, 3_000_000), distinct, 0));
    }

    private static Query aggregate(String call, Source source) {
        return new Query("`" + call + "`", "SELECT " + call + " FROM " + source.from(), source.rows());
    }

    private static Query tenfold(String call, Source source) {
        return new Query(
                "`" + call + "`, 200 million rows", aggregate(call, source).text(), source.rows());
    }

    private static Query grouped(String call) {
        String text = "SELECT max(v) FROM (SELECT " + call + " AS v FROM events GROUP BY g)";
        return new Query("`" + call + "`, 10,000 groups", text, EVENTS.rows());
    }

    private static Query exact(String value, String outer) {
        String text = "SELECT " + outer + " FROM (SELECT count(*) AS n FROM events GROUP BY " + value + ")";
        return new Query("`GROUP BY " + value + "`", text, EVENTS.rows());
    }

    private static Query window(String call, int rows) {
        return new Query(
                "`" + call + "`", "SELECT count(v) FROM (SELECT " + call + " AS v FROM first_" + rows + ")", rows);
    }

    private void compare(String name, int rounds, List<Comparison> comparisons) throws SQLException, IOException {
        List<Query> queries = comparisons.stream()
                .flatMap(comparison -> Stream.of(comparison.ours(), comparison.theirs()))
                .distinct()
                .toList();
        for (int round = 0; round < rounds; round++) {
            for (Query query : queries) {
                if (query.rows() < EVENTS.rows()) {
                    sql.run("CREATE TABLE IF NOT EXISTS first_%1$d AS SELECT t, x FROM events WHERE t < %1$d"
                            .formatted(query.rows()));
                }
                Sql.Result result = sql.run(query.text());
                best.merge(query, result.cpuMillis(), Math::min);
                memory.merge(query, aggregationBytes(result.queryId()), Math::max);
            }
        }
        Report report =
                new Report(name, "Ours", "ns a row", "Memory", "Against", "ns a row", "Memory", "Ratio", "Target");
        for (Comparison comparison : comparisons) {
            double ratio = nanos(comparison.ours()) / nanos(comparison.theirs());
            report.row(
                    comparison.ours().label(),
                    Report.number(nanos(comparison.ours()), 1),
                    memory(comparison.ours()),
                    comparison.theirs().label(),
                    Report.number(nanos(comparison.theirs()), 1),
                    memory(comparison.theirs()),
                    Report.number(ratio, ratio < 0.1 ? 4 : 2),
                    comparison.target() == 0
                            ? ""
                            : comparison.target() + (ratio <= comparison.target() ? "" : ", **missed**"));
        }
        report.save();
    }

    /** The most that one aggregation operator reserved. A query's own peak would include the pages that it scans. */
    private long aggregationBytes(String queryId) throws IOException {
        URLConnection connection =
                URI.create(serverUrl + "/v1/query/" + queryId).toURL().openConnection();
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

    private double nanos(Query query) {
        return 1e6 * (double) requireNonNull(best.get(query)) / (double) query.rows();
    }

    /** Trino does not account for a window function's state. */
    private String memory(Query query) {
        return query.rows() < EVENTS.rows() ? "" : Report.bytes((double) requireNonNull(memory.get(query)));
    }
}
