package io.robustsketches.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keys that are new for each query. */
public final class QueryKeys {
    private static final Pattern QUERY_ID = Pattern.compile("\\d{8}_\\d{6}_\\d{5,}_[a-z0-9]{5}");
    private static final String CLUSTER_SECRET = ClusterSecret.find(System.getenv(ClusterSecret.VARIABLE));
    private static final Key PROCESS_KEY = Key.random();

    private QueryKeys() {}

    /** Loads this class, so that a missing secret is logged when the server starts. */
    static void load() {}

    /**
     * The key that all workers of the running query agree on. The SPI tells an aggregate nothing about its query, but
     * Trino names each thread after its task. Should that ever change, each process has a random key, which is still
     * safe: partial states from two processes then refuse to merge.
     */
    public static Key shared() {
        return shared(Thread.currentThread().getName(), CLUSTER_SECRET);
    }

    static Key shared(String threadName, String secret) {
        Matcher queryId = QUERY_ID.matcher(threadName);
        if (!queryId.find()) {
            return PROCESS_KEY;
        }
        try {
            byte[] digest =
                    MessageDigest.getInstance("SHA-256").digest((queryId.group() + '/' + secret).getBytes(UTF_8));
            return new Key(Words.get(digest, 0), Words.get(digest, Long.BYTES));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JVM has SHA-256", e);
        }
    }

    /** A secret of this process, for fingerprints that never leave it. */
    public static Key local() {
        return PROCESS_KEY;
    }

    /** The same for all calls in one query on this process, and not to be guessed from the query id. */
    public static long seed(String queryId) {
        byte[] bytes = queryId.getBytes(UTF_8);
        return PROCESS_KEY.derive(PROCESS_KEY.fingerprint(bytes, 0, bytes.length));
    }
}
