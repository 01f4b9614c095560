package io.robustsketches.plugin.aggregation;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.airlift.slice.Slice;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.distinct.DistinctCount;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.value.SliceBytes;
import java.time.Duration;
import java.util.List;

/**
 * What the states of {@code sketch_batch} in one process share. Each split has a state of its own, and parsing a monitor of
 * many megabytes for each would cost more than its rows.
 */
final class BatchSpecs {
    /** The start of a monitor holds its key, and the end its checksum. */
    private static final int IDENTIFYING_BYTES = 256;

    private static final int MAX_BYTES_KEPT = 8 << 20;
    private static final int ENTRY_BYTES = 2048;
    private static final int MAX_BATCHES_KEPT = 256;
    private static final Duration IDLE_LIFETIME = Duration.ofMinutes(1);

    /** Wide enough to count within 3%. */
    private static final int SEEN_WIDTH = 4096;

    private static final Cache<Identity, Spec> SPECS = Caffeine.newBuilder()
            .maximumWeight(MAX_BYTES_KEPT)
            .weigher((Identity monitor, Spec spec) ->
                    ENTRY_BYTES + (int) spec.kind().listBytes())
            .expireAfterAccess(IDLE_LIFETIME)
            .build();

    /** By the query's key and the batch's spec, a sketch of the distinct values that this process has seen. */
    private static final Cache<List<Object>, Sketch> SEEN = Caffeine.newBuilder()
            .maximumSize(MAX_BATCHES_KEPT)
            .expireAfterAccess(IDLE_LIFETIME)
            .build();

    private record Identity(Slice start, Slice end, int length, ValueType type) {}

    private BatchSpecs() {}

    static Spec of(Slice monitor, ValueType type) {
        int length = Math.min(IDENTIFYING_BYTES, monitor.length());
        Identity identity = new Identity(
                monitor.copy(0, length), monitor.copy(monitor.length() - length, length), monitor.length(), type);
        Spec spec = SPECS.getIfPresent(identity);
        if (spec == null) {
            spec = Metered.compute(() -> Stored.read(SliceBytes.of(monitor)).batchSpec(type));
            SPECS.put(identity, spec);
        }
        return spec;
    }

    /**
     * Sketches a split's exact counts once this process has seen more distinct values than the whole batch may keep exactly.
     * Until then they are passed on, so that a value in many splits is sketched only once. After that, passing them on would
     * leave all the work to the one thread that merges.
     */
    static void sketchIfBatchIsLarge(BatchSummary split) {
        Sketch seen = SEEN.get(
                List.of(QueryKeys.isQueryThread() ? QueryKeys.shared() : "", split.spec()),
                unused -> new DistinctCount().create(SEEN_WIDTH, 0));
        boolean isLarge;
        synchronized (seen) {
            split.addExactValuesTo(seen);
            isLarge = !split.isExact() || seen.estimate() > Limits.EXACT_VALUES;
        }
        if (isLarge) {
            split.leaveExactCounts();
        }
    }
}
