package io.robustsketches.benchmarks;

import static java.util.Objects.requireNonNull;

import io.robustsketches.cluster.Sql;
import io.robustsketches.testing.RealStreams;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** {@code l2_top_k} beside {@code approx_most_frequent} and the exact counts, in one server. */
final class TopKStudy {
    private static final int ROWS = 10_000_000;

    private TopKStudy() {}

    static void run() throws IOException, InterruptedException, SQLException {
        Map<String, String> values = new LinkedHashMap<>();
        values.put("Zipf 0.6", "power(1 + random() * (power(5e6, 0.4) - 1), 2.5)");
        values.put("Zipf 1.0", "power(5e6, random())");
        values.put("Zipf 1.5", "power(1 - random() * 0.9999, -2)");
        values.put(
                "100 values of 100 to 300 rows among singletons",
                "IF(t % 500 = 0, -floor(100 * sqrt(0.25 + 2 * random())), t)");
        try (Timings timings = Timings.start(0)) {
            Report report = new Report(
                    "top-k",
                    "Data",
                    "k",
                    "Recall, ours",
                    "theirs",
                    "Count error, ours",
                    "theirs",
                    "ns a row, ours",
                    "theirs",
                    "Ratio",
                    "Memory, ours",
                    "theirs");
            for (Map.Entry<String, String> data : values.entrySet()) {
                timings.sql()
                        .run("CREATE TABLE data AS SELECT CAST(floor(" + data.getValue()
                                + ") AS bigint) AS x FROM TABLE(sequence(1, " + ROWS + ")) s (t)");
                measure(timings, report, data.getKey());
            }
            for (String stream : RealStreams.given()) {
                timings.sql().run("CREATE TABLE data (x varchar)");
                for (String rows : RealStreams.asSelects(stream)) {
                    timings.sql().run("INSERT INTO data SELECT key FROM (" + rows + ")");
                }
                measure(timings, report, stream);
            }
            report.save();
            lookUps(timings);
        }
    }

    private static void measure(Timings timings, Report report, String name) throws SQLException, IOException {
        Sql sql = timings.sql();
        long rows = sql.number("SELECT count(*) FROM data").longValue();
        sql.run("CREATE TABLE counts AS SELECT x, count(*) AS n FROM data GROUP BY x");
        for (int k : new int[] {10, 100}) {
            String our = "l2_top_k(x, " + k + ")";
            String their = "approx_most_frequent(" + k + ", x, 10000)";
            Timings.Query ours = Timings.Query.aggregate(our, "data -- " + name, rows);
            Timings.Query theirs = Timings.Query.aggregate(their, "data -- " + name, rows);
            timings.measure(3, List.of(ours, theirs));
            List<String> ourScore =
                    score(sql, "map_from_entries(transform(" + our + ", r -> (r.value, r.estimate)))", k);
            List<String> theirScore = score(sql, their, k);
            report.row(
                    name,
                    k,
                    ourScore.getFirst(),
                    theirScore.getFirst(),
                    ourScore.getLast(),
                    theirScore.getLast(),
                    Report.number(timings.nanos(ours), 0),
                    Report.number(timings.nanos(theirs), 0),
                    timings.ratio(ours, theirs),
                    timings.memory(ours),
                    timings.memory(theirs));
        }
        sql.run("DROP TABLE counts");
        sql.run("DROP TABLE data");
    }

    /** The share of the k places that hold a value with at least the k-th count, and the mean relative error of the counts. */
    private static List<String> score(Sql sql, String map, int k) throws SQLException {
        List<@Nullable Object> row = sql.run("""
                SELECT 100e0 * count_if(n >= least) / %2$d, 100 * avg(abs(1e0 * estimate / n - 1))
                FROM counts JOIN (SELECT * FROM UNNEST((SELECT %1$s FROM data)) u (x, estimate)) USING (x),
                     (SELECT max(n, %2$d)[%2$d] AS least FROM counts)""".formatted(map, k)).rows().getFirst();
        return List.of(
                Report.number((double) requireNonNull(row.getFirst()), 0) + "%",
                row.getLast() instanceof Double error ? Report.number(error, 1) + "%" : "");
    }

    private static void lookUps(Timings timings) throws SQLException, IOException {
        timings.sql()
                .run("CREATE TABLE data AS SELECT t, x, '/item/' || CAST(x AS varchar) AS s"
                        + " FROM (SELECT t, CAST(power(5e6, random()) AS bigint) AS x FROM TABLE(sequence(1, " + ROWS
                        + ")) s (t))");
        timings.sql()
                .run(
                        "CREATE TABLE sketches AS SELECT l2_heavy_hitters_sketch(x, 0.05, 1) AS of_x, l2_heavy_hitters_sketch(s, 0.05, 1) AS of_s FROM data");
        timings.sql().run("CREATE TABLE ordered AS SELECT t, x FROM data WHERE t <= 500000");
        List<Timings.Comparison> comparisons = new ArrayList<>();
        for (String value : List.of("x", "s")) {
            comparisons.add(new Timings.Comparison(
                    Timings.Query.aggregate(
                            "count_if(sketch_frequency(sketch, %s).estimate > 9999)".formatted(value),
                            "data, (SELECT of_" + value + " AS sketch FROM sketches)",
                            ROWS),
                    Timings.Query.aggregate("approx_distinct(" + value + ")", "data", ROWS)));
        }
        comparisons.add(new Timings.Comparison(overFrame(249_999), overFrame(999)));
        timings.compare("look-up-speed", 4, comparisons);
    }

    private static Timings.Query overFrame(int preceding) {
        String call = "l2_top_k(x, 10) OVER (ORDER BY t ROWS " + preceding + " PRECEDING)";
        return new Timings.Query(
                "`" + call + "`", "SELECT count(v) FROM (SELECT " + call + " AS v FROM ordered)", 500_000);
    }
}
