package io.robustsketches.benchmarks.soak;

import io.robustsketches.cluster.LocalCluster;
import io.robustsketches.cluster.Project;
import io.robustsketches.cluster.Sql;
import io.trino.spi.StandardErrorCode;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;

/**
 * Runs {@link RandomQueries} from several clients at once on a server with a heap of 2.5 GB. It fails on a dead server, on an
 * error that is neither about memory nor named in the manual, and on live heap that stays high afterwards.
 */
public final class Soak {
    private static final int CLIENTS = 3;

    /** A query that takes longer is cancelled, so that one slow query does not use up the run. */
    private static final Duration PATIENCE = Duration.ofSeconds(25);

    /** Caches expire after half a minute. */
    private static final Duration SETTLING = Duration.ofSeconds(40);

    /** Trino's own history of queries and generated classes. */
    private static final long MAX_HEAP_GROWTH = 250_000_000;

    /** The refusals that the manual names, by a part of their message. */
    private static final List<String> DOCUMENTED = List.of(
            "too noisy", "window's edge", "Trino can carry", "between nodes in one row", "cannot say which value");

    private final LocalCluster cluster;
    private final ScheduledExecutorService canceller = Executors.newSingleThreadScheduledExecutor();
    private final Map<String, Integer> outcomes = new ConcurrentSkipListMap<>();
    private final List<String> faults = Collections.synchronizedList(new ArrayList<>());

    private Soak(LocalCluster cluster) {
        this.cluster = cluster;
    }

    /** Takes the minutes to run for, and a seed. */
    public static void main(String[] args) throws Exception {
        Duration length = Duration.ofMinutes(args.length > 0 ? Long.parseLong(args[0]) : 20);
        long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
        List<String> faults;
        try (LocalCluster cluster = LocalCluster.startSmall(Project.root().resolve("benchmarks/target/soak"))) {
            faults = new Soak(cluster).run(length, seed);
        }
        faults.forEach(System.err::println);
        System.exit(faults.isEmpty() ? 0 : 1);
    }

    private List<String> run(Duration length, long seed) throws Exception {
        try (Sql sql = cluster.connect()) {
            sql.run(RandomQueries.CREATE_DAYS);
            sql.run(RandomQueries.CREATE_MONITORS);
        }
        long heapBefore = cluster.liveHeapBytes();
        Instant end = Instant.now().plus(length);
        try (ExecutorService clients = Executors.newFixedThreadPool(CLIENTS)) {
            List<Callable<Boolean>> tasks = LongStream.range(0, CLIENTS)
                    .<Callable<Boolean>>mapToObj(client -> () -> query(new RandomQueries(seed * CLIENTS + client), end))
                    .toList();
            for (Future<Boolean> client : clients.invokeAll(tasks)) {
                client.get();
            }
        }
        System.out.println(outcomes);
        if (!cluster.isAlive()) {
            faults.add("The server died: see benchmarks/target/soak");
            return faults;
        }
        Thread.sleep(SETTLING);
        long heapAfter = cluster.liveHeapBytes();
        System.out.printf("Live heap: %d MB before, %d MB after%n", heapBefore / 1_000_000, heapAfter / 1_000_000);
        if (heapAfter > heapBefore + MAX_HEAP_GROWTH) {
            faults.add("Live heap stays high: see benchmarks/target/soak/heap.txt");
        }
        return faults;
    }

    /** Returns whether the server outlived the client. */
    private boolean query(RandomQueries queries, Instant end) throws SQLException {
        try (Sql sql = cluster.connect()) {
            while (Instant.now().isBefore(end) && cluster.isAlive()) {
                List<String> session = queries.session();
                for (String setting : session) {
                    sql.run(setting);
                }
                String query = queries.next();
                String outcome = outcome(sql, query, queries.cancelAfter().orElse(PATIENCE));
                outcomes.merge(outcome.replaceFirst("(?s):.*", ""), 1, Integer::sum);
                String entry = outcome + "\n  " + String.join("; ", session) + ";\n  " + query;
                System.out.println(entry);
                if (outcome.startsWith("FAULT")) {
                    faults.add(entry);
                }
            }
        }
        return cluster.isAlive();
    }

    private String outcome(Sql sql, String query, Duration patience) {
        AtomicBoolean isCancelled = new AtomicBoolean();
        List<Future<?>> cancellations = new ArrayList<>();
        try {
            sql.run(
                    query,
                    statement -> cancellations.add(canceller.schedule(
                            () -> {
                                isCancelled.set(true);
                                statement.cancel();
                                return null;
                            },
                            patience.toMillis(),
                            TimeUnit.MILLISECONDS)));
            return "answered";
        } catch (SQLException e) {
            return classify(e, isCancelled.get()) + ": " + e.getMessage();
        } finally {
            cancellations.forEach(cancellation -> cancellation.cancel(false));
        }
    }

    private static String classify(SQLException error, boolean isCancelled) {
        int code = error.getErrorCode();
        String message = String.valueOf(error.getMessage());
        if (code == StandardErrorCode.EXCEEDED_LOCAL_MEMORY_LIMIT.toErrorCode().getCode()
                || code == StandardErrorCode.CLUSTER_OUT_OF_MEMORY.toErrorCode().getCode()) {
            return message.contains("robust-sketches") ? "over the plugin's budget" : "over Trino's memory limit";
        }
        if (code == StandardErrorCode.INVALID_FUNCTION_ARGUMENT.toErrorCode().getCode()
                && DOCUMENTED.stream().anyMatch(message::contains)) {
            return "refused as the manual says";
        }
        boolean isByTheClient = code == 0
                || code == StandardErrorCode.USER_CANCELED.toErrorCode().getCode();
        return isCancelled && isByTheClient ? "cancelled" : "FAULT";
    }
}
