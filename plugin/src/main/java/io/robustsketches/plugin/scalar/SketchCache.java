package io.robustsketches.plugin.scalar;

import io.airlift.slice.Slice;
import io.robustsketches.internal.summary.Stored;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import org.jspecify.annotations.Nullable;

/** The sketches that one expression has parsed lately, since a join or a literal brings the same ones with every row. */
final class SketchCache {
    /** Enough for a month of daily sketches, and bounded because Trino does not account for it. */
    private static final long MAX_STORED_BYTES = 16 << 20;

    private static final int MAX_SKETCHES = 64;

    /** By the last eight bytes, which hold the checksum; the least recently used first. */
    private final Long2ObjectLinkedOpenHashMap<Entry> entries = new Long2ObjectLinkedOpenHashMap<>();

    private @Nullable Entry last;
    private long storedBytes;

    private static final class Entry {
        final Stored stored;
        /** Where these bytes were last seen. Trino's blocks never change, so the same place needs no comparing. */
        Slice seen;

        Entry(Stored stored, Slice seen) {
            this.stored = stored;
            this.seen = seen;
        }

        @SuppressWarnings("ReferenceEquality")
        boolean isAt(Slice sketch) {
            return seen.byteArray() == sketch.byteArray()
                    && seen.byteArrayOffset() == sketch.byteArrayOffset()
                    && seen.length() == sketch.length();
        }
    }

    Stored get(Slice sketch) {
        if (last == null || !last.isAt(sketch)) {
            last = find(sketch);
        }
        return last.stored;
    }

    private Entry find(Slice sketch) {
        long ending = sketch.length() < Long.BYTES ? 0 : sketch.getLong(sketch.length() - Long.BYTES);
        Entry entry = entries.getAndMoveToLast(ending);
        if (entry != null && (entry.isAt(sketch) || entry.seen.equals(sketch))) {
            entry.seen = sketch;
            return entry;
        }
        Entry parsed = new Entry(Stored.read(sketch.getBytes()), sketch);
        entries.put(ending, parsed);
        storedBytes += sketch.length() - (entry == null ? 0 : entry.seen.length());
        while (entries.size() > 1 && (entries.size() > MAX_SKETCHES || storedBytes > MAX_STORED_BYTES)) {
            storedBytes -= entries.removeFirst().seen.length();
        }
        return parsed;
    }
}
