package io.robustsketches.plugin.memory;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Room in the {@link MemoryBudget}, and the value that takes it up if that can be computed again. The budget may revoke the
 * room from any thread. The value is then gone, and its holder builds it again when it is next needed.
 *
 * @param <T> the value
 */
public final class Reservation<T> {
    /** So little is not entered in the budget: short frames come and go by the million. */
    private static final long FREE_BYTES = 1 << 17;

    private final MemoryBudget budget;
    private final MemoryBudget.Use use;
    private final Supplier<Owner> owner;
    private volatile MemoryBudget.@Nullable Share share;
    private volatile long granted = FREE_BYTES;
    private volatile @Nullable T value;

    private Reservation(MemoryBudget budget, MemoryBudget.Use use, Supplier<Owner> owner) {
        this.budget = budget;
        this.use = use;
        this.owner = owner;
    }

    /** Room that ends with the running split. */
    public static <T> Reservation<T> ofSplit(MemoryBudget budget, MemoryBudget.Use use) {
        return new Reservation<>(budget, use, () -> Owner.currentSplit(null, "", 0));
    }

    /** Room that also ends once so many newer reservations for the same purpose have been entered in the same place. */
    public static <T> Reservation<T> inPlace(
            MemoryBudget budget, MemoryBudget.Use use, Object place, String purpose, int places) {
        return new Reservation<>(budget, use, () -> Owner.currentSplit(place, purpose, places));
    }

    /** Room that outlives the query that asked for it. */
    public static <T> Reservation<T> ofProcess(MemoryBudget budget, MemoryBudget.Use use) {
        return new Reservation<>(budget, use, () -> Owner.PROCESS);
    }

    /** Null if none was set, or the room was revoked. */
    public @Nullable T value() {
        return value;
    }

    public void setValue(@Nullable T newValue) {
        value = newValue;
    }

    /**
     * Makes the room this large, or fails the query. It is cheap enough for every row.
     *
     * @param advice what the user can change, as the start of a sentence
     */
    public void require(long bytes, String advice) {
        if (!request(bytes)) {
            MemoryBudget.Share own = share();
            if (!budget.resize(own, bytes)) {
                throw budget.exceeded(bytes, advice);
            }
            granted = bytes;
        }
    }

    /** Makes the room this large if it is free now. */
    public boolean request(long bytes) {
        long present = granted;
        if (bytes <= present && present <= 2 * bytes + FREE_BYTES) {
            return true;
        }
        if (bytes <= FREE_BYTES) {
            release();
            return true;
        }
        long withSlack = bytes + bytes / 16 + FREE_BYTES;
        MemoryBudget.Share own = share();
        boolean isGranted = budget.tryResize(own, withSlack);
        if (isGranted) {
            granted = withSlack;
        }
        return isGranted;
    }

    /** Gives the room back, and keeps the value. */
    public void release() {
        MemoryBudget.Share own = share;
        if (own != null) {
            budget.tryResize(own, 0);
            share = null;
            granted = FREE_BYTES;
        }
    }

    private MemoryBudget.Share share() {
        MemoryBudget.Share own = share;
        if (own == null || own.owner.hasEnded()) {
            release();
            own = new MemoryBudget.Share(this, use, owner.get());
            share = own;
        }
        return own;
    }

    void revoke() {
        value = null;
        granted = FREE_BYTES;
    }
}
