package io.robustsketches.plugin;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.trino.spi.TrinoException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keys that are new for each query. */
public final class QueryKeys {
    private static final Pattern QUERY_ID = Pattern.compile("\\d{8}_\\d{6}_\\d{5,}_[a-z0-9]{5}");
    private static final String CLUSTER_SECRET = ClusterSecret.find(System.getenv(ClusterSecret.VARIABLE));
    private static final Key PROCESS_KEY = Key.random();

    /** Trino makes a new accumulator for every short frame, and SHA-256 would cost more than the frame. */
    private static final ThreadLocal<Derived> LAST = new ThreadLocal<>();

    private record Derived(String threadName, Key key) {}

    private QueryKeys() {}

    /** Loads this class, so that a missing secret is logged when the server starts. */
    static void load() {}

    /**
     * The key that all workers of the running query agree on. The SPI tells an aggregate nothing about its query, but Trino
     * names each thread after its task.
     */
    public static Key shared() {
        String threadName = Thread.currentThread().getName();
        Derived last = LAST.get();
        if (last == null || !last.threadName().equals(threadName)) {
            last = new Derived(threadName, shared(threadName, CLUSTER_SECRET));
            LAST.set(last);
        }
        return last.key();
    }

    /** False on the threads that write spilled states, which all queries share. */
    public static boolean isQueryThread() {
        return QUERY_ID.matcher(Thread.currentThread().getName()).find();
    }

    static Key shared(String threadName, String secret) {
        Matcher queryId = QUERY_ID.matcher(threadName);
        if (!queryId.find()) {
            // Any key that outlived the query would be a fixed seed, and weaker than the user expects.
            throw new TrinoException(
                    NOT_SUPPORTED,
                    "This version of Trino does not show robust-sketches which query is running, so it cannot draw a key"
                            + " for the query: pass a seed, such as sketch_seed()");
        }
        try {
            byte[] digest =
                    MessageDigest.getInstance("SHA-256").digest((queryId.group() + '/' + secret).getBytes(UTF_8));
            return new Key(Words.get(digest, 0), Words.get(digest, Long.BYTES)).forOneQuery();
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }

    /** The same for all calls in one query on this process, and not to be guessed from the query id. */
    public static long seed(String queryId) {
        byte[] bytes = queryId.getBytes(UTF_8);
        return PROCESS_KEY.derive(PROCESS_KEY.fingerprint(bytes, 0, bytes.length));
    }
}
