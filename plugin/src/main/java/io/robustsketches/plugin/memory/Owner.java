package io.robustsketches.plugin.memory;

import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a share of the {@link MemoryBudget}, as far as is needed to see that the share has ended.
 *
 * @param thread null for a share of the whole process
 * @param place where Trino replaces one holder with the next, without a word to the earlier one
 * @param purpose tells apart the shares that one holder has in one place
 * @param places how many of the newest shares in that place can still be in use
 */
record Owner(
        @Nullable Thread thread,
        String threadName,
        @Nullable WeakReference<Object> place,
        String purpose,
        int places) {
    static final Owner PROCESS = new Owner(null, "", null, "", 0);

    static Owner currentSplit(@Nullable Object place, String purpose, int places) {
        Thread thread = Thread.currentThread();
        return new Owner(thread, thread.getName(), place == null ? null : new WeakReference<>(place), purpose, places);
    }

    boolean hasEnded() {
        return thread != null && !(thread.isAlive() && thread.getName().equals(threadName));
    }

    boolean isSamePlace(Owner other) {
        return place != null
                && other.place != null
                && place.refersTo(other.place.get())
                && purpose.equals(other.purpose);
    }
}
