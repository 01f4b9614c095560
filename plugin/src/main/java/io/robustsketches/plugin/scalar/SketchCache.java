package io.robustsketches.plugin.scalar;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.stored.PreparedLookup;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.memory.BudgetedCache;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.value.SliceBytes;
import java.lang.ref.WeakReference;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The look-ups that were prepared lately, since a join or a literal brings the same sketches with every row. Trino makes a
 * function's instance anew for each page, so they are kept for the whole process, and each instance remembers only the last.
 */
final class SketchCache {
    /** Nearly all that lasting uses may hold. The cache gives way when any other needs the room. */
    private static final long MAX_BYTES = MemoryBudget.ofProcess().capacity() / 5 * 3;

    private static final Duration IDLE_LIFETIME = Duration.ofSeconds(30);
    private static final int ENTRY_BYTES = 1024;

    /** Anyone can make two sketches with one checksum, so equality is judged by a hash with a secret seed. */
    private static final Hasher64 CONTENT_HASH =
            Hashing.komihash5_0(Key.random().low());

    /** Entries are found by the sketch's last eight bytes, which hold its checksum. */
    private static final BudgetedCache<Long, Entry> ENTRIES =
            new BudgetedCache<>(MemoryBudget.ofProcess(), MAX_BYTES, IDLE_LIFETIME, Entry::heapBytes);

    private Slice lastBytes = Slices.allocate(1);
    private @Nullable PreparedLookup last;

    /** Where some bytes were seen. Trino's blocks never change, so the same place needs no hashing. */
    private record Place(WeakReference<byte[]> array, int offset, int length) {
        Place(Slice sketch) {
            this(new WeakReference<>(sketch.byteArray()), sketch.byteArrayOffset(), sketch.length());
        }

        boolean holds(Slice sketch) {
            return array.refersTo(sketch.byteArray())
                    && offset == sketch.byteArrayOffset()
                    && length == sketch.length();
        }
    }

    private static final class Entry {
        final PreparedLookup lookup;
        final long hash;
        volatile Place seen;

        Entry(PreparedLookup lookup, Slice sketch) {
            this.lookup = lookup;
            this.hash = hash(sketch);
            this.seen = new Place(sketch);
        }

        boolean matches(Slice sketch) {
            if (seen.holds(sketch)) {
                return true;
            }
            boolean isEqual = hash(sketch) == hash;
            seen = isEqual ? new Place(sketch) : seen;
            return isEqual;
        }

        long heapBytes() {
            return ENTRY_BYTES + lookup.counts().heapBytes();
        }

        private static long hash(Slice sketch) {
            return CONTENT_HASH.hashBytesToLong(sketch.byteArray(), sketch.byteArrayOffset(), sketch.length());
        }
    }

    @SuppressWarnings("ReferenceEquality")
    PreparedLookup get(Slice sketch) {
        if (last == null
                || lastBytes.byteArray() != sketch.byteArray()
                || lastBytes.byteArrayOffset() != sketch.byteArrayOffset()
                || lastBytes.length() != sketch.length()) {
            last = find(sketch);
            lastBytes = sketch;
        }
        return last;
    }

    private static PreparedLookup find(Slice sketch) {
        Cancellation.check();
        long ending = sketch.length() < Long.BYTES ? 0 : sketch.getLong(sketch.length() - Long.BYTES);
        Entry entry = ENTRIES.get(ending);
        if (entry == null || !entry.matches(sketch)) {
            entry = new Entry(
                    Metered.compute(() -> Stored.read(SliceBytes.of(sketch)).prepareLookup()), sketch);
            ENTRIES.offer(ending, entry);
        }
        return entry.lookup;
    }
}
