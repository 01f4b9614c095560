package io.robustsketches.internal;

import io.robustsketches.SketchException;
import java.util.Locale;

/** How large a summary may grow, in a query's memory and on Trino's exchange. */
public final class Limits {
    public static final long HEAP_BYTES = 256L << 20;
    /** Trino's exchange carries 67 MB in a row. A larger row fails only after a minute, with a misleading error. */
    public static final int STORED_BYTES = 60 << 20;
    /** The most exact counts that are kept where they may be stored: at up to 17 bytes each, they always fit. */
    public static final int EXACT_VALUES = 3 << 20;

    private Limits() {}

    public static void checkHeap(double bytes, String advice) {
        if (!(bytes <= HEAP_BYTES)) {
            throw new SketchException(String.format(
                    Locale.ROOT,
                    "These arguments need a sketch of %,.0f MB, and the limit is 268 MB: %s",
                    Math.ceil(bytes / 1e6),
                    advice));
        }
    }

    public static SketchException tooLargeToStore(String advice) {
        return new SketchException("The sketch would take more than the 63 MB that Trino can carry: " + advice);
    }

    /** Adds counts, and refuses to wrap. */
    public static long addCounts(long first, long second) {
        long sum = first + second;
        if (((first ^ sum) & (second ^ sum)) < 0 || sum == Long.MIN_VALUE) {
            throw overflow();
        }
        return sum;
    }

    /** Adds a weight's magnitude to a running total. No counter can wrap while that total fits. */
    public static long addMagnitude(long total, long weight) {
        long sum = total + Math.abs(weight);
        if (sum < 0) {
            throw overflow();
        }
        return sum;
    }

    private static SketchException overflow() {
        return new SketchException(
                "Counts overflow: the absolute weights add up to more than a bigint holds. Use a larger unit for the weights");
    }
}
