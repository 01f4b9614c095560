package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** Our aggregates and window functions beside Trino's, on one big group in one server. */
final class SqlSpeed {
    static final String EXACT_ENTROPY = "log2(sum(n)) - sum(n * log2(n)) / sum(n)";

    private static final long ROWS = 20_000_000;
    private static final long URLS = 6_000_000;
    private static final String GROWING = " OVER (ORDER BY t)";

    private SqlSpeed() {}

    /** With the 256-bit vectors of most x86 servers, and with 128-bit ones, which stand in for most ARM servers. */
    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(0)) {
            createEvents(timings.sql());
            timings.compare(
                    "avx2-speed",
                    6,
                    Stream.concat(headlines().stream(), others().stream()).toList());
            timings.compare("exact-speed", 2, exactAggregates());
        }
        try (Timings timings = Timings.start(0, "-XX:MaxVectorSize=16")) {
            createEvents(timings.sql());
            timings.compare("narrow-vector-speed", 6, headlines());
        }
    }

    static void windowFunctions() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(0)) {
            createEvents(timings.sql());
            for (int rows : new int[] {20_000, 1_000_000, 3_000_000}) {
                timings.sql().run("CREATE TABLE first_%1$d AS SELECT t, x FROM events WHERE t < %1$d".formatted(rows));
            }
            timings.compare("window-speed", 4, windows());
        }
    }

    static void createEvents(Sql sql) throws SQLException {
        // One thread and one writer keep the rows in the order of t.
        List<String> single = List.of("task_concurrency", "task_min_writer_count", "task_max_writer_count");
        for (String property : single) {
            sql.run("SET SESSION " + property + " = 1");
        }
        sql.run("""
                CREATE TABLE events AS
                SELECT t, x, 'user-' || CAST(x AS varchar) AS s, t % 10000 AS g,
                       CAST(power(5e6, t * 0.6180339887e0 % 1) AS bigint) AS zipf
                FROM (SELECT t, t * 2654435761 % 5000000 AS x
                      FROM (SELECT row_number() OVER () - 1 AS t FROM TABLE(sequence(0, 19999999))))""");
        sql.run(
                "CREATE TABLE urls AS SELECT lpad(CAST(x AS varchar), 100, 'https://shop.example/') AS url FROM events WHERE t < "
                        + URLS);
        for (String property : single) {
            sql.run("RESET SESSION " + property);
        }
    }

    private static List<Timings.Comparison> headlines() {
        return List.of(
                besideDistinct("robust_fp(?, 0)", "x"),
                besideDistinct("robust_fp(?, 2)", "x"),
                besideDistinct("robust_entropy(?)", "x"),
                besideDistinct("robust_fp(?, 0)", "s"),
                new Timings.Comparison(
                        Timings.Query.aggregate("robust_fp(url, 0)", "urls", URLS),
                        Timings.Query.aggregate("approx_distinct(url)", "urls", URLS)),
                besideMostFrequent("l2_top_k(?, 10)", "x"),
                besideMostFrequent("l2_top_k(?, 10)", "zipf"));
    }

    private static List<Timings.Comparison> others() {
        return List.of(
                besideDistinct("robust_fp(?, 0.5)", "x"),
                besideDistinct("robust_fp(?, 1.5)", "x"),
                besideDistinct("robust_fp(?, 0)", "ROW(x, g)"),
                besideDistinct("robust_fp(?, 0, 0.05, 1)", "x"),
                besideDistinct("robust_fp(?, 2, 0.05, 1)", "x"),
                besideDistinct("robust_fp(?, 0, 0.05, 1)", "s"),
                besideMostFrequent("l2_heavy_hitters(?, 0.05)", "x"),
                besideMostFrequent("l2_heavy_hitters(?, 0.05)", "s"));
    }

    private static Timings.Comparison besideDistinct(String call, String value) {
        return new Timings.Comparison(aggregate(call.replace("?", value)), aggregate("approx_distinct(" + value + ")"));
    }

    private static Timings.Comparison besideMostFrequent(String call, String value) {
        return new Timings.Comparison(
                aggregate(call.replace("?", value)), aggregate("approx_most_frequent(10, " + value + ", 10000)"));
    }

    private static List<Timings.Comparison> exactAggregates() {
        return List.of(
                exact("robust_fp(x, 0)", "count(*)"),
                exact("robust_fp(x, 2)", "sum(n * n)"),
                exact("robust_entropy(x)", EXACT_ENTROPY),
                exact(
                        "robust_profile(x)",
                        "sum(n), sum(IF(x IS NULL, n)), count(x), " + EXACT_ENTROPY
                                + ", sum(n * n), max_by(x, n, 10), max(n, 11)"),
                exact("robust_fp(x, 3, 0.1)", "sum(power(n, 3))"),
                exact("robust_fp(x, 4, 0.1)", "sum(power(n, 4))"));
    }

    private static List<Timings.Comparison> windows() {
        String longFrame = " OVER (ORDER BY t ROWS 99999 PRECEDING)";
        String shortFrame = " OVER (ORDER BY t ROWS 9999 PRECEDING)";
        Timings.Query sum = window("sum(x)" + longFrame, 1_000_000);
        Timings.Query distinct = window("approx_distinct(x)" + GROWING, 1_000_000);
        return List.of(
                new Timings.Comparison(window("robust_fp(x, 2)" + longFrame, 1_000_000), sum),
                new Timings.Comparison(window("robust_entropy(x)" + longFrame, 1_000_000), sum),
                new Timings.Comparison(window("l2_heavy_hitters(x, 0.05)" + longFrame, 1_000_000), sum),
                new Timings.Comparison(window("sliding_fp(x, t, 2, 100000)" + GROWING, 1_000_000), sum),
                new Timings.Comparison(
                        window("robust_fp(x, 2)" + shortFrame, 1_000_000),
                        window("approx_distinct(x)" + shortFrame, 20_000)),
                new Timings.Comparison(window("robust_fp(x, 2, 0.1)" + GROWING, 3_000_000), distinct),
                new Timings.Comparison(window("robust_fp(x, 0, 0.1)" + GROWING, 3_000_000), distinct));
    }

    private static Timings.Query aggregate(String call) {
        return Timings.Query.aggregate(call, "events", ROWS);
    }

    private static Timings.Comparison exact(String call, String outer) {
        String text = "SELECT " + outer + " FROM (SELECT x, count(*) AS n FROM events GROUP BY x)";
        return new Timings.Comparison(aggregate(call), new Timings.Query("`GROUP BY x`", text, ROWS));
    }

    private static Timings.Query window(String call, int rows) {
        return new Timings.Query(
                "`" + call + "`", "SELECT count(v) FROM (SELECT " + call + " AS v FROM first_" + rows + ")", rows);
    }
}
