package io.robustsketches.internal;

import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Announces large allocations before they are made, so that the caller can charge them to a budget, wait for room, or
 * refuse. Outside {@link #metered} nothing is counted.
 *
 * <p>An operation's total only grows, because garbage cannot be seen. Code that drops large temporaries in a loop says so
 * with {@link #release} or {@link #releaseTo}.
 */
public final class WorkingMemory {
    /** Smaller allocations are not worth the look-up of the thread's meter. */
    private static final int MIN_COUNTED_BYTES = 4096;

    private static final ThreadLocal<WorkingMemory> OF_THREAD = ThreadLocal.withInitial(WorkingMemory::new);

    private @Nullable LongConsumer meter;
    private long used;

    private WorkingMemory() {}

    /** Runs an operation, and gives the meter its total before each large allocation. The meter may block or throw. */
    public static <T extends @Nullable Object> T metered(LongConsumer meter, Supplier<T> operation) {
        WorkingMemory memory = OF_THREAD.get();
        if (memory.meter != null) {
            return operation.get();
        }
        memory.meter = meter;
        memory.used = 0;
        try {
            return operation.get();
        } finally {
            memory.meter = null;
        }
    }

    /** Call before allocating. Large allocations also mark long work, so they notice cancellation. */
    public static void reserve(long bytes) {
        if (bytes >= MIN_COUNTED_BYTES) {
            WorkingMemory memory = OF_THREAD.get();
            if (memory.meter != null) {
                Cancellation.check();
                memory.used += bytes;
                memory.meter.accept(memory.used);
            }
        }
    }

    /** For a collection of small objects that is about to grow from one size to another: reserves in steps of 64 KiB. */
    public static void reserveGrowth(long bytesBefore, long bytesAfter) {
        reserve(((bytesAfter >> 16) - (bytesBefore >> 16)) << 16);
    }

    public static void release(long bytes) {
        if (bytes >= MIN_COUNTED_BYTES) {
            releaseTo(used() - bytes);
        }
    }

    /** The running operation's total, to return to with {@link #releaseTo}. */
    public static long used() {
        return OF_THREAD.get().used;
    }

    public static void releaseTo(long total) {
        WorkingMemory memory = OF_THREAD.get();
        memory.used = Math.clamp(total, 0, memory.used);
    }
}
