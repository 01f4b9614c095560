package io.robustsketches.plugin.aggregation;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.distinct.DistinctCount;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.memory.BudgetedCache;
import io.robustsketches.plugin.memory.MemoryBudget;
import java.time.Duration;
import java.util.List;

/** For each running {@code sketch_batch}, a sketch of the distinct values that all of its splits in this process have seen. */
final class SeenValues {
    /** Wide enough to count within 3%. */
    private static final int WIDTH = 4096;

    private static final int MAX_BYTES_KEPT = 4 << 20;

    /** By the query's key and the batch's spec. */
    private static final BudgetedCache<List<Object>, Sketch> SEEN =
            new BudgetedCache<>(MemoryBudget.ofProcess(), MAX_BYTES_KEPT, Duration.ofMinutes(1), Sketch::heapBytes);

    private SeenValues() {}

    /**
     * Sketches a split's exact counts once this process has seen more distinct values than the whole batch may keep exactly.
     * Until then they are passed on, so that a value in many splits is sketched only once. After that, passing them on
     * would leave all the work to the one thread that merges.
     */
    static void sketchIfBatchIsLarge(BatchSummary split) {
        Sketch seen = find(List.of(QueryKeys.isQueryThread() ? QueryKeys.shared() : "", split.spec()));
        boolean isLarge;
        synchronized (seen) {
            split.addExactValuesTo(seen);
            isLarge = !split.isExact() || seen.estimate() > Limits.EXACT_VALUES;
        }
        if (isLarge) {
            split.leaveExactCounts();
        }
    }

    private static synchronized Sketch find(List<Object> batch) {
        Sketch seen = SEEN.get(batch);
        if (seen == null) {
            seen = new DistinctCount().create(WIDTH, 0);
            SEEN.offer(batch, seen);
        }
        return seen;
    }
}
