package io.robustsketches.plugin.memory;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.plugin.Errors;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs calls into the core with their {@link WorkingMemory} charged to the budget, and turns their failures into Trino's.
 * A call that finds no room waits for the other calls to end.
 */
public final class Metered implements LongConsumer {
    /** A thread makes one call at a time, so this much for each is within the rest of Trino's headroom. */
    private static final long FREE_BYTES = 2 << 20;

    private static final String ADVICE = "Raise epsilon or threshold, so that the sketches are smaller";

    private final MemoryBudget budget;
    private final long freeBytes;
    private final boolean mayRestart;
    private @Nullable Reservation<Void> room;
    private long charged;

    /** Two calls that each held some room and waited for more would wait for ever. So one lets go, and starts again. */
    private static final class Restart extends RuntimeException {
        private static final long serialVersionUID = 1;

        Restart() {
            super(null, null, false, false);
        }
    }

    private Metered(MemoryBudget budget, long freeBytes, boolean mayRestart) {
        this.budget = budget;
        this.freeBytes = freeBytes;
        this.mayRestart = mayRestart;
    }

    /** For a call that changes nothing before its last large allocation, and so can be started again. */
    public static <T extends @Nullable Object> T compute(Supplier<T> call) {
        return compute(MemoryBudget.ofProcess(), call);
    }

    static <T extends @Nullable Object> T compute(MemoryBudget budget, Supplier<T> call) {
        return new Metered(budget, FREE_BYTES, true).run(call);
    }

    /**
     * For a call that changes a state.
     *
     * @param prepaidBytes what Trino has already been told that the call may allocate
     */
    public static <T extends @Nullable Object> T change(long prepaidBytes, Supplier<T> call) {
        return new Metered(MemoryBudget.ofProcess(), FREE_BYTES + prepaidBytes, false).run(call);
    }

    /** The same for a state that Trino does not know of. */
    public static void change(Runnable call) {
        change(0, () -> {
            call.run();
            return true;
        });
    }

    private <T extends @Nullable Object> T run(Supplier<T> call) {
        // Trino does not look at its interrupt within a page, and a page may have thousands of slow rows.
        Cancellation.check();
        try {
            while (true) {
                try {
                    return WorkingMemory.metered(this, call);
                } catch (Restart restart) {
                    room().release();
                    room().require(charged, ADVICE);
                }
            }
        } catch (SketchException e) {
            throw Errors.invalid(e);
        } finally {
            if (room != null) {
                room.release();
            }
        }
    }

    @Override
    public void accept(long usedBytes) {
        long needed = usedBytes - freeBytes;
        if (needed > charged) {
            boolean holdsRoom = charged > 0;
            charged = needed;
            if (!room().request(needed)) {
                if (mayRestart && holdsRoom) {
                    throw new Restart();
                }
                room().require(needed, ADVICE);
            }
        }
    }

    private Reservation<Void> room() {
        room = room == null ? Reservation.ofSplit(budget, MemoryBudget.Use.BRIEF) : room;
        return room;
    }
}
