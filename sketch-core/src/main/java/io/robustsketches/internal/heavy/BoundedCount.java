package io.robustsketches.internal.heavy;

/** An estimated count, and bounds that hold the true one 99 times in 100. */
public record BoundedCount(long estimate, long lower, long upper) {
    public static BoundedCount exact(long count) {
        return new BoundedCount(count, count, count);
    }

    /** No count is below zero, or above the rows. */
    public static BoundedCount around(long estimate, long below, long above, long rows) {
        long possible = Math.clamp(estimate, 0, rows);
        return new BoundedCount(possible, Math.max(0, possible - below), possible + Math.min(above, rows - possible));
    }
}
