package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Aggregates under {@code GROUP BY} on a coordinator and two workers, beside {@code approx_distinct} and exact SQL. */
final class GroupedSpeed {
    private static final long ROWS = 10_000_000;
    private static final String HEAVY_HITTERS = "cardinality(l2_heavy_hitters(?, 0.1))";

    private GroupedSpeed() {}

    private record Grouping(String label, String group, String value, int copies) {
        private String from() {
            return Collections.nCopies(copies, "SELECT " + group + " AS g, " + value + " AS v FROM grouped").stream()
                    .collect(Collectors.joining(" UNION ALL ", "(", ")"));
        }

        Timings.Query of(String call) {
            return new Timings.Query(
                    call,
                    "SELECT max(a) FROM (SELECT " + call.replace("?", "v") + " AS a FROM " + from() + " GROUP BY g)",
                    ROWS * copies);
        }

        /** F_2 is the cheapest of the exact answers, and stands in for them all. */
        Timings.Query exact() {
            String counts = "(SELECT g, count(*) AS n FROM " + from() + " GROUP BY g, v)";
            return new Timings.Query(
                    "exact",
                    "SELECT max(a) FROM (SELECT sum(n * n) AS a FROM " + counts + " GROUP BY g)",
                    ROWS * copies);
        }
    }

    static void createTable(Sql sql) throws SQLException {
        sql.run("""
                CREATE TABLE grouped AS
                SELECT x, 'user-' || CAST(x AS varchar) AS s, g % 30 AS g30, g % 1000 AS g1000, g % 20000 AS g20000,
                       g % 1000000 AS g1000000, CAST(floor(power(20001, g / 3e6)) AS bigint) AS zipf
                FROM (SELECT random(BIGINT '2500000') AS x, random(BIGINT '3000000') AS g FROM TABLE(sequence(1, 10000000)))""");
    }

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(2)) {
            createTable(timings.sql());
            Report report = new Report(
                    "grouped-speed",
                    "Groups",
                    "`approx_distinct`",
                    "F_0",
                    "Exact F_2",
                    "F_2",
                    "Entropy",
                    "p = 1.5",
                    "Heavy hitters");
            for (int groups : new int[] {30, 1000, 20_000, 1_000_000}) {
                measure(timings, report, 2, new Grouping(Report.number(groups, 0), "g" + groups, "x", 1));
            }
            measure(timings, report, 2, new Grouping("1,000, `varchar` values", "g1000", "s", 1));
            measure(timings, report, 2, new Grouping("20,000 of Zipf sizes", "zipf", "x", 1));
            measure(timings, report, 1, new Grouping("1,000, each row ten times", "g1000", "x", 10));
            report.save();
        }
    }

    private static void measure(Timings timings, Report report, int rounds, Grouping grouping)
            throws IOException, SQLException {
        Timings.Query distinct = grouping.of("approx_distinct(?)");
        Timings.Query exact = grouping.exact();
        List<Timings.Query> queries = new ArrayList<>(List.of(distinct, grouping.of("robust_fp(?, 0)"), exact));
        Stream.of("robust_fp(?, 2)", "robust_entropy(?)", "robust_fp(?, 1.5)", HEAVY_HITTERS)
                .map(grouping::of)
                .forEach(queries::add);
        timings.measure(rounds, queries);
        List<String> cells = new ArrayList<>(List.of(grouping.label()));
        for (Timings.Query query : queries) {
            Timings.Query baseline = queries.indexOf(query) < queries.indexOf(exact) ? distinct : exact;
            String time = query.equals(baseline)
                    ? Report.number(timings.nanos(query), 0) + " ns"
                    : "**" + timings.ratio(query, baseline) + "**";
            cells.add(time + ", " + timings.memory(query));
        }
        report.row(cells.toArray());
    }
}
