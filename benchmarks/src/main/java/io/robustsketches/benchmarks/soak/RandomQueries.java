package io.robustsketches.benchmarks.soak;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded random queries over all functions and forms, from trivial ones to those that cannot fit a small server. */
final class RandomQueries {
    /** Stored sketches of 400 days for the queries to read. */
    static final String CREATE_DAYS = """
            CREATE TABLE days AS
            SELECT t / 8000 AS day, fp_sketch(x, 0, 0.02, 1) AS users, fp_sketch(x, 2, 0.05, 1) AS squares,
                   entropy_sketch(x, 0.1, 1) AS spread, l2_heavy_hitters_sketch(x, 0.2, 1) AS hitters,
                   sliding_fp_sketch(x, t, 2, 2000000, 0.2, 1) AS recent
            FROM (SELECT t, IF(t % 50 = 0, t % 7, t * 7919 % 1000003) AS x FROM TABLE(sequence(0, 3199999)) s (t))
            GROUP BY 1""";

    static final String CREATE_MONITORS = """
        CREATE TABLE monitors AS SELECT * FROM UNNEST(sequence(0, 6), ARRAY[
          robust_fp_monitor(0, 0.1), robust_fp_monitor(2, 0.1), robust_fp_monitor(0.5, 0.2), robust_fp_monitor(2, 0.2, 50),
          robust_entropy_monitor(0.3), l2_heavy_hitters_monitor(0.1), robust_fp_monitor(3, 0.3)]) u (id, state)""";

    private final SplittableRandom random;

    RandomQueries(long seed) {
        this.random = new SplittableRandom(seed);
    }

    /** The statements to run before a query. */
    List<String> session() {
        return List.of(
                "SET SESSION spill_enabled = " + random.nextBoolean(),
                "SET SESSION task_concurrency = " + pick(1, 2, 4, 16),
                "SET SESSION prefer_partial_aggregation = " + pick(true, true, false));
    }

    /** Empty for a query that runs to its end. */
    Optional<Duration> cancelAfter() {
        return random.nextInt(5) == 0 ? Optional.of(Duration.ofMillis(random.nextLong(200, 5000))) : Optional.empty();
    }

    String next() {
        return switch (random.nextInt(12)) {
            case 0, 1, 2, 3 -> aggregates();
            case 4, 5, 6 -> frames();
            case 7 -> rollingMerges();
            case 8 -> storedSketches();
            case 9, 10 -> monitors();
            default -> patterns();
        };
    }

    private String aggregates() {
        int calls = pick(1, 1, 3, 10, 40);
        long groups = pick(0, 0, 7, 1000, 50_000, 600_000, 5_000_000);
        return "SELECT sum(a) FROM (SELECT " + sum(calls, this::answer) + " AS a FROM " + rows(size(3e4, 3e7 / calls))
                + (groups == 0 ? ")" : " GROUP BY t % " + groups + ")");
    }

    private String frames() {
        int calls = pick(1, 1, 2, 5);
        String partition = pick("", "", "PARTITION BY t % 16 ", "PARTITION BY t / 300000 ");
        String frame = pick(
                "",
                "ORDER BY t",
                "ORDER BY t / 100000",
                "ORDER BY t ROWS 999 PRECEDING",
                "ORDER BY t ROWS 999999 PRECEDING",
                "ORDER BY t ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING");
        return "SELECT max(a) FROM (SELECT " + sum(calls, () -> statistic(" OVER w")) + " AS a FROM "
                + rows(size(1e4, 6e6 / calls)) + " WINDOW w AS (" + partition + frame + "))";
    }

    private String rollingMerges() {
        if (random.nextInt(3) == 0) {
            return "SELECT max(a) FROM (SELECT length(" + built() + " OVER (PARTITION BY t % 2 ORDER BY t / 500 RANGE "
                    + pick(0, 10, 100) + " PRECEDING)) AS a FROM " + rows(size(1e3, 3e4)) + ")";
        }
        Supplier<String> merge = () -> "sketch_estimate(sketch_merge(" + pick("users", "squares", "spread", "hitters")
                + ") OVER (PARTITION BY copy ORDER BY day ROWS " + pick(6, 90, 300) + " PRECEDING))";
        return "SELECT max(a) FROM (SELECT " + sum(pick(1, 3), merge) + " AS a FROM days, UNNEST(sequence(1, "
                + pick(1, 4) + ")) u (copy))";
    }

    private String storedSketches() {
        String pairs = " FROM days a JOIN days b ON b.day = a.day + " + pick(1, 7);
        return pick(
                "SELECT sum(sketch_frequency(hitters, t).estimate) FROM TABLE(sequence(1, " + size(1e3, 1e5)
                        + ")) s (t) JOIN days ON day = t % " + pick(3, 74, 400),
                "SELECT sum(a) FROM (SELECT sketch_estimate(sketch_merge("
                        + pick("users", "spread", "hitters", "recent")
                        + ")) AS a FROM days, UNNEST(sequence(1, " + pick(1, 30) + ")) u (copy) GROUP BY copy, day % "
                        + pick(1, 12, 400) + ")",
                "SELECT sum(sketch_overlap(a.users, b.users).upper + sketch_divergence(a.spread, b.spread)"
                        + " + sketch_difference(a.squares, b.squares) + sketch_join_size(a.squares, b.squares))"
                        + pairs,
                "SELECT sum(cardinality(sketch_heavy_changes(a.hitters, b.hitters, BIGINT '0'))"
                        + " + cardinality(sketch_top_k(sketch_union(a.hitters, b.hitters), 5, BIGINT '0')))" + pairs,
                "SELECT sum(sketch_overlap(ARRAY[a.users, b.users, sketch_union(a.users, b.users)], ARRAY[a.users]).upper"
                        + " + cardinality(sketch_trends(a.hitters, b.hitters, BIGINT '0')))" + pairs,
                "SELECT sum(sketch_bounds(recent, 5000).upper + length(json_format(sketch_describe(hitters)))"
                        + " + cardinality(sketch_heavy_hitters(hitters, BIGINT '0'))) FROM days");
    }

    private String monitors() {
        String monitor = pick(
                "robust_fp_monitor(" + pick(0, 0.5, 2, 3) + ", " + pick(0.1, 0.3) + ")",
                "robust_fp_monitor(" + pick(0, 2) + ", 0.2, 50)",
                "robust_entropy_monitor(" + pick(0.2, 0.5) + ")",
                "l2_heavy_hitters_monitor(" + pick(0.05, 0.3) + ")");
        if (random.nextInt(8) == 0) {
            return "SELECT max(a) FROM (SELECT length(sketch_batch((SELECT state FROM monitors WHERE id = "
                    + random.nextInt(7) + "), " + value() + ") OVER (PARTITION BY t / 3000 ORDER BY t / 100 RANGE "
                    + pick(0, 5) + " PRECEDING)) AS a FROM " + rows(size(1e3, 1e5)) + ")";
        }
        if (random.nextBoolean()) {
            String state = "(SELECT state FROM monitors WHERE id = " + random.nextInt(7) + ")";
            return "SELECT sum(sketch_estimate(sketch_append(" + state + ", batch))) FROM (SELECT "
                    + pick(
                            "sketch_batch(" + state + ", " + value() + ")",
                            "sketch_batch_weighted(" + state + ", " + value() + ", " + weight(false) + ")")
                    + " AS batch FROM " + rows(size(1e4, 8e6)) + pick("", "", " GROUP BY t % 3", " GROUP BY t % 200")
                    + ")";
        }
        return "SELECT sum(sketch_estimate(sketch_append(" + monitor
                + ", counts))) FROM (SELECT histogram(x) AS counts FROM " + rows(size(1e3, 6e5)) + " GROUP BY t % "
                + pick(1, 8) + ")";
    }

    private String patterns() {
        return "SELECT max(a) FROM " + rows(size(1e3, 5e5)) + " MATCH_RECOGNIZE (ORDER BY t MEASURES"
                + " robust_fp(A.x, 2) + cardinality(l2_top_k(B.x, 3)) AS a PATTERN ((A | B){1, " + pick(4, 50) + "})"
                + " DEFINE A AS t % 3 > 0 AND robust_fp(A.x, 0) < 1000000)";
    }

    private String answer() {
        return random.nextInt(4) == 0 ? "sketch_estimate(" + built() + ")" : statistic("");
    }

    private String statistic(String over) {
        return pick(
                "robust_fp(" + value() + ", " + pick(0, 0, 0.5, 1, 1.5, 2, 2) + ", " + epsilon() + ")" + over,
                "robust_fp(" + value() + ", " + pick(3, 4, 8) + ", " + pick(0.1, 0.5) + ")" + over,
                "robust_fp_weighted(" + value() + ", " + weight(true) + ", " + pick(0, 1, 2) + ")" + over,
                "robust_entropy(" + value() + ", " + epsilon() + ")" + over,
                "robust_entropy_weighted(" + value() + ", " + weight(false) + ")" + over,
                "cardinality(l2_heavy_hitters(" + value() + ", " + pick(0.02, 0.1, 0.5) + ")" + over + ")",
                "cardinality(l2_heavy_hitters_weighted(" + value() + ", " + weight(false) + ", 0.1)" + over + ")",
                "cardinality(l2_top_k(" + value() + ", " + pick(1, 10, 50) + ")" + over + ")",
                "(robust_profile(" + value() + ")" + over + ").others_at_most",
                "cardinality(l2_top_k_weighted(" + value() + ", " + weight(false) + ", 5)" + over + ")",
                "sliding_fp(" + value() + ", " + position() + ", " + pick(0, 1.5, 2) + ", " + size(10, 1e7) + ", "
                        + pick(0.05, 0.2) + ")" + over,
                "sliding_entropy(" + value() + ", " + position() + ", " + size(10, 1e7) + ")" + over);
    }

    private String built() {
        return pick(
                "fp_sketch(" + value() + ", " + pick(0, 1.5, 2, 4) + ", " + pick(0.05, 0.2) + ", 1)",
                "fp_sketch_weighted(" + value() + ", " + weight(true) + ", " + pick(0, 2) + ", 0.05, 1)",
                "entropy_sketch(" + value() + ", " + epsilon() + ", 1)",
                "entropy_sketch_weighted(" + value() + ", " + weight(false) + ", 0.1, 1)",
                "l2_heavy_hitters_sketch(" + value() + ", " + pick(0.05, 0.3) + ", 1)",
                "l2_heavy_hitters_sketch_weighted(" + value() + ", " + weight(false) + ", 0.1, 1)",
                "sliding_fp_sketch(" + value() + ", " + position() + ", " + pick(0, 2) + ", 3000000, 0.1, 1)",
                "sliding_entropy_sketch(" + value() + ", " + position() + ", 3000000, 0.2, 1)");
    }

    private String rows(long count) {
        String values = pick(
                "t",
                "t * 7919 % 300007",
                "t % 40",
                "IF(t % 10 = 0, t % 3, t)",
                "CAST(power(1e6, t * 0.618034e0 % 1) AS bigint)");
        return "(SELECT t, " + values + " AS x FROM TABLE(sequence(1, " + count + ")) s (t))";
    }

    /** The offset keeps Trino from merging equal calls. */
    private String value() {
        String number = "x + " + random.nextInt(1000);
        return pick(
                number,
                number,
                "CAST(" + number + " AS varchar)",
                "'https://shop.example/item/' || CAST(" + number + " AS varchar)",
                "NULLIF(" + number + ", 1000)");
    }

    private String weight(boolean signed) {
        return pick("1 + t % 1000", "IF(t % 100000 = 0, 3000000000, 1)", signed ? "t % 5 - 1" : "2");
    }

    private String position() {
        return pick("t", "t / 1000", "t * 7919 % 10000019");
    }

    private double epsilon() {
        return pick(0.01, 0.05, 0.05, 0.2);
    }

    private static String sum(int calls, Supplier<String> call) {
        return Stream.generate(call).limit(calls).collect(Collectors.joining(" + "));
    }

    /** Uniform in its logarithm, but the largest sizes, which are the ones that hurt, come up a third of the time. */
    private long size(double least, double most) {
        return (long) (least * Math.pow(most / least, Math.min(1, random.nextDouble(1.5))));
    }

    @SafeVarargs
    private <T> T pick(T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
