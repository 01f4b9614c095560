package io.robustsketches.internal.heavy;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts with their values' bytes, by Manku and Motwani's lossy counting: small counts can be forgotten, and each count
 * is then known to within the largest forgotten one. Entries are linked by their power of two, so that listing the
 * heavy ones never visits the many light ones.
 */
public final class LossyCounts {
    /** An entry, its value's header, and its slots in a map that is being doubled. */
    private static final int ENTRY_BYTES = 112;

    private final Long2ObjectOpenHashMap<Entry> entries = new Long2ObjectOpenHashMap<>(2);
    private final @Nullable Entry[] ranks = new Entry[Long.SIZE];
    private long valueBytes;
    private long forgotten;
    private long rows;

    private static final class Entry {
        /**
         * Null while the count is at most the forgotten one. The value is not listed then, and its next row brings its
         * bytes again.
         */
        byte @Nullable [] value;
        /** The most that was forgotten of this value before it was counted again. */
        final long slack;

        long count;

        @Nullable
        Entry previous;

        @Nullable
        Entry next;

        Entry(long slack) {
            this.slack = slack;
        }

        long estimate() {
            return count + slack / 2;
        }

        BoundedCount bounded() {
            return new BoundedCount(estimate(), count, count + slack);
        }
    }

    /** Copies the value if it may be listed. A negative weight takes back one that was added while nothing was forgotten. */
    public void add(long fingerprint, byte[] bytes, int offset, int length, long weight) {
        Entry entry = entries.get(fingerprint);
        if (entry == null) {
            WorkingMemory.reserveGrowth(heapBytes(), heapBytes() + ENTRY_BYTES + length);
            entry = new Entry(forgotten);
            entries.put(fingerprint, entry);
        } else {
            unlink(entry);
        }
        entry.count += weight;
        rows += weight;
        if (entry.value == null && entry.count > forgotten) {
            setValue(entry, Arrays.copyOfRange(bytes, offset, offset + length));
        }
        if (entry.count == 0) {
            setValue(entry, null);
            entries.remove(fingerprint);
        } else {
            link(entry);
        }
    }

    private void setValue(Entry entry, byte @Nullable [] value) {
        valueBytes += (value == null ? 0 : value.length) - (entry.value == null ? 0 : entry.value.length);
        entry.value = value;
    }

    public long heapBytes() {
        return (long) ENTRY_BYTES * entries.size() + valueBytes;
    }

    private static int rank(long count) {
        return Long.SIZE - Long.numberOfLeadingZeros(count | 1) - 1;
    }

    private void link(Entry entry) {
        int rank = rank(entry.estimate());
        entry.previous = null;
        entry.next = ranks[rank];
        if (entry.next != null) {
            entry.next.previous = entry;
        }
        ranks[rank] = entry;
    }

    private void unlink(Entry entry) {
        if (entry.previous == null) {
            ranks[rank(entry.estimate())] = entry.next;
        } else {
            entry.previous.next = entry.next;
        }
        if (entry.next != null) {
            entry.next.previous = entry.previous;
        }
    }

    public long forgotten() {
        return forgotten;
    }

    public long rows() {
        return rows;
    }

    /** The count that must be forgotten to drop half of the values. */
    public long medianCount() {
        long[] counts = entries.values().stream()
                .mapToLong(entry -> entry.count + entry.slack)
                .sorted()
                .toArray();
        return counts[counts.length / 2];
    }

    /** Drops every value that is sure to have at most this count. */
    public void forgetUpTo(long count) {
        if (count <= forgotten) {
            return;
        }
        forgotten = count;
        for (Iterator<Entry> iterator = entries.values().iterator(); iterator.hasNext(); ) {
            Entry entry = iterator.next();
            if (entry.count <= forgotten - entry.slack) {
                unlink(entry);
                iterator.remove();
            }
            if (entry.count <= forgotten) {
                setValue(entry, null);
            }
        }
    }

    /** The values at or above the cutoff; with estimated counts or an estimated cutoff, also those a little below. */
    public List<HeavyHitter> heavyHitters(double cutoff, boolean exact) {
        double least = exact ? cutoff : HeavyHitter.REPORTED * cutoff;
        List<HeavyHitter> hitters = new ArrayList<>();
        for (int rank = rank((long) least); rank < ranks.length; rank++) {
            for (Entry entry = ranks[rank]; entry != null; entry = entry.next) {
                if (entry.value != null && (double) entry.estimate() >= least) {
                    hitters.add(new HeavyHitter(entry.value, entry.estimate()));
                }
            }
        }
        hitters.sort(HeavyHitter.LARGEST_FIRST);
        return hitters;
    }

    /** The k largest of those that are sure to be above every forgotten value. */
    public List<RankedValue> top(int k) {
        List<RankedValue> values = new ArrayList<>();
        for (int rank = ranks.length - 1; rank >= 0 && values.size() < k; rank--) {
            for (Entry entry = ranks[rank]; entry != null; entry = entry.next) {
                if (entry.value != null) {
                    values.add(new RankedValue(entry.value, entry.bounded()));
                }
            }
        }
        return RankedValue.top(values.stream(), k);
    }

    /** Any value's count, with bounds that always hold. */
    public BoundedCount count(long fingerprint) {
        Entry entry = entries.get(fingerprint);
        return entry == null ? new BoundedCount(forgotten / 2, 0, forgotten) : entry.bounded();
    }

    /** The values that are sure to be above every forgotten one. */
    public Stream<byte[]> values() {
        return entries.values().stream().map(entry -> entry.value).filter(Objects::nonNull);
    }

    public int size() {
        return entries.size();
    }

    public void write(ByteWriter out) {
        out.writeUnsigned(forgotten);
        long[] fingerprints = entries.keySet().toLongArray();
        LongArrays.radixSort(fingerprints);
        List<Entry> sorted = Arrays.stream(fingerprints)
                .mapToObj(fingerprint -> requireNonNull(entries.get(fingerprint)))
                .toList();
        out.writeUnsigned(fingerprints.length);
        out.writePacked(
                fingerprints.length,
                index -> fingerprints[index] - (index == 0 ? Long.MIN_VALUE : fingerprints[index - 1]));
        out.writePacked(fingerprints.length, index -> sorted.get(index).count - 1);
        out.writePacked(fingerprints.length, index -> forgotten - sorted.get(index).slack);
        for (Entry entry : sorted) {
            if (entry.value != null) {
                out.writeBytes(entry.value);
            }
        }
    }

    /** Reads counts of so many rows. */
    public static LossyCounts read(ByteReader in, Key key, long rows) {
        LossyCounts counts = new LossyCounts();
        counts.rows = rows;
        counts.forgotten = in.readAtMost(rows);
        int size = in.readLength(3);
        WorkingMemory.reserve((long) (ENTRY_BYTES + 3 * Long.BYTES) * size);
        if (in.version() == 1) {
            for (int left = size; left > 0; left--) {
                byte[] value = in.readBytes();
                counts.restore(
                        in, key.fingerprint(value, 0, value.length), in.readUnsigned(), in.readUnsigned(), () -> value);
            }
            return counts;
        }
        long[][] columns = new long[3][size];
        Arrays.stream(columns).forEach(in::readPacked);
        long fingerprint = Long.MIN_VALUE;
        for (int index = 0; index < size; index++) {
            fingerprint += columns[0][index];
            counts.restore(in, fingerprint, columns[1][index] + 1, counts.forgotten - columns[2][index], in::readBytes);
        }
        return counts;
    }

    private void restore(ByteReader in, long fingerprint, long count, long slack, Supplier<byte[]> value) {
        Entry entry = new Entry(slack);
        entry.count = count;
        boolean isNew = entries.put(fingerprint, entry) == null;
        in.check(
                isNew && count > 0 && count <= rows && slack >= 0 && slack <= forgotten && count + slack > 0,
                "its counts do not add up");
        setValue(entry, count > forgotten ? value.get() : null);
        link(entry);
    }
}
