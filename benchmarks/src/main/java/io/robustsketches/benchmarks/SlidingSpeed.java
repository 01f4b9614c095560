package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sliding aggregates at the default epsilon on a coordinator and two workers, beside exact SQL. */
final class SlidingSpeed {
    private static final long ROWS = 20_000_000;

    private SlidingSpeed() {}

    static void run() throws IOException, InterruptedException, SQLException {
        try (Timings timings = Timings.start(2)) {
            timings.compare("sliding-speed", 4, prepare(timings.sql()));
            timings.sql().run("DROP TABLE events");
            timings.compare(
                    "sliding-scale",
                    1,
                    IntStream.range(0, calls(1).size())
                            .mapToObj(index ->
                                    new Timings.Comparison(generated(index, 10 * ROWS), generated(index, ROWS)))
                            .toList());
        }
    }

    private static List<Timings.Comparison> prepare(Sql sql) throws SQLException {
        sql.run("CREATE TABLE events AS SELECT * FROM " + events(ROWS));
        List<String> exact = List.of("count(*)", "sum(n * n)", "sum(power(n, 1.5))", SqlSpeed.EXACT_ENTROPY);
        String counts = " FROM (SELECT count(*) AS n FROM events WHERE t > (SELECT max(t) FROM events) - " + ROWS / 2
                + " GROUP BY x)";
        return IntStream.range(0, exact.size())
                .mapToObj(index -> new Timings.Comparison(
                        Timings.Query.aggregate(calls(ROWS / 2).get(index), "events", ROWS),
                        new Timings.Query("exact SQL", "SELECT " + exact.get(index) + counts, ROWS)))
                .toList();
    }

    /** Over rows that are made as they are read, since so many would not fit in the memory connector. */
    private static Timings.Query generated(int index, long rows) {
        return Timings.Query.aggregate(calls(rows / 2).get(index), events(rows), rows);
    }

    private static List<String> calls(long span) {
        return Stream.of(
                        "sliding_fp(x, t, 0, %d)",
                        "sliding_fp(x, t, 2, %d)", "sliding_fp(x, t, 1.5, %d)", "sliding_entropy(x, t, %d)")
                .map(call -> call.formatted(span))
                .toList();
    }

    private static String events(long rows) {
        return "(SELECT t, t * 2654435761 % " + rows / 4 + " AS x FROM TABLE(sequence(0, " + (rows - 1) + ")) s (t))";
    }
}
