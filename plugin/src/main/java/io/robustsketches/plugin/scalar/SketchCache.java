package io.robustsketches.plugin.scalar;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.stored.PreparedLookup;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.memory.Reservation;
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
    private static final Reservation<Cache<Long, Entry>> ENTRIES =
            Reservation.ofProcess(MemoryBudget.ofProcess(), MemoryBudget.Use.OPTIONAL);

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

        int heapBytes() {
            return (int)
                    Math.min(Integer.MAX_VALUE, ENTRY_BYTES + lookup.counts().heapBytes());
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
        Cache<Long, Entry> entries = ENTRIES.value();
        Entry entry = entries == null ? null : entries.getIfPresent(ending);
        if (entry == null || !entry.matches(sketch)) {
            entry = new Entry(
                    Metered.compute(() -> Stored.read(SliceBytes.of(sketch)).prepareLookup()), sketch);
            keep(ending, entry);
        }
        return entry.lookup;
    }

    /** Without room, the entries that are there stay, so that some look-ups still find theirs. */
    private static synchronized void keep(long ending, Entry entry) {
        Cache<Long, Entry> entries = ENTRIES.value();
        if (entries == null) {
            entries = Caffeine.newBuilder()
                    .maximumWeight(MAX_BYTES)
                    .weigher((Long unused, Entry weighed) -> weighed.heapBytes())
                    .expireAfterAccess(IDLE_LIFETIME)
                    .scheduler(Scheduler.systemScheduler())
                    .removalListener((unused, removed, cause) -> fitReservation())
                    .build();
            ENTRIES.setValue(entries);
        }
        if (ENTRIES.request(Math.min(MAX_BYTES, heapBytes(entries) + entry.heapBytes()))) {
            entries.put(ending, entry);
            entries.cleanUp();
        }
    }

    private static synchronized void fitReservation() {
        Cache<Long, Entry> entries = ENTRIES.value();
        if (entries != null) {
            ENTRIES.request(heapBytes(entries));
        }
    }

    private static long heapBytes(Cache<Long, Entry> entries) {
        return entries.policy().eviction().orElseThrow().weightedSize().orElseThrow();
    }
}
