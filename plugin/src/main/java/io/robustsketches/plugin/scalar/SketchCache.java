package io.robustsketches.plugin.scalar;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.stored.Stored;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The sketches that were parsed lately, since a join or a literal brings the same ones with every row. Trino makes a
 * function's instance anew for each page, so they are kept for the whole process, and each instance remembers only the last.
 */
final class SketchCache {
    /** Enough for months of daily sketches, and bounded because Trino does not account for it. */
    private static final long MAX_STORED_BYTES = 32 << 20;

    private static final int MIN_CHARGE = 1024;
    /** By their last eight bytes, which hold the checksum. */
    private static final Map<Long, SoftReference<Entry>> ENTRIES = new ConcurrentHashMap<>();

    private static final AtomicLong STORED_BYTES = new AtomicLong();

    /** Apart from the entry's place, which another query with its own copy of the sketch may keep moving. */
    private Slice lastBytes = Slices.allocate(1);

    private @Nullable Stored last;

    /** Where some bytes were seen. Trino's blocks never change, so the same place needs no comparing. */
    private record Place(WeakReference<byte[]> array, int offset) {}

    private static final class Entry {
        final Stored stored;
        volatile @Nullable Place seen;

        Entry(Stored stored) {
            this.stored = stored;
        }

        boolean matches(Slice sketch) {
            Place place = seen;
            if (place != null
                    && place.array().refersTo(sketch.byteArray())
                    && place.offset() == sketch.byteArrayOffset()) {
                return stored.bytes().length == sketch.length();
            }
            boolean isEqual = Slices.wrappedBuffer(stored.bytes()).equals(sketch);
            seen = isEqual ? new Place(new WeakReference<>(sketch.byteArray()), sketch.byteArrayOffset()) : place;
            return isEqual;
        }
    }

    @SuppressWarnings("ReferenceEquality")
    Stored get(Slice sketch) {
        if (last == null
                || lastBytes.byteArray() != sketch.byteArray()
                || lastBytes.byteArrayOffset() != sketch.byteArrayOffset()
                || lastBytes.length() != sketch.length()) {
            last = find(sketch);
            lastBytes = sketch;
        }
        return last;
    }

    private static Stored find(Slice sketch) {
        long ending = sketch.length() < Long.BYTES ? 0 : sketch.getLong(sketch.length() - Long.BYTES);
        SoftReference<Entry> known = ENTRIES.get(ending);
        Entry entry = known == null ? null : known.get();
        if (entry != null && entry.matches(sketch)) {
            return entry.stored;
        }
        Stored parsed = Stored.read(sketch.getBytes());
        if (STORED_BYTES.addAndGet(Math.max(MIN_CHARGE, sketch.length())) > MAX_STORED_BYTES) {
            ENTRIES.clear();
            STORED_BYTES.set(sketch.length());
        }
        ENTRIES.put(ending, new SoftReference<>(new Entry(parsed)));
        return parsed;
    }
}
