package io.robustsketches.internal.heavy;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Named counts, linked by their power of two, so that listing the heavy ones never visits the many light ones. It is
 * also Manku and Motwani's lossy counting: once told to forget small counts, it knows each to within what was forgotten.
 */
public final class RankedCounts {
    private final Long2ObjectOpenHashMap<Entry> entries = new Long2ObjectOpenHashMap<>(2);
    private final @Nullable Entry[] ranks = new Entry[Long.SIZE];
    private long forgotten;

    private static final class Entry {
        final byte[] value;
        /** The most that was forgotten of this value before it was counted again. */
        final long slack;

        long count;

        @Nullable
        Entry previous;

        @Nullable
        Entry next;

        Entry(byte[] value, long slack) {
            this.value = value;
            this.slack = slack;
        }

        long estimate() {
            return count + slack / 2;
        }
    }

    /** Copies the value if it is new. A negative weight takes back one that was added while nothing was forgotten. */
    public void add(long fingerprint, byte[] bytes, int offset, int length, long weight) {
        Entry entry = entries.get(fingerprint);
        if (entry == null) {
            entry = new Entry(Arrays.copyOfRange(bytes, offset, offset + length), forgotten);
            entries.put(fingerprint, entry);
        } else {
            unlink(entry);
        }
        entry.count += weight;
        if (entry.count == 0) {
            entries.remove(fingerprint);
        } else {
            link(entry);
        }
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
        }
    }

    /** The values at or above the bar; with estimated counts or an estimated bar, also those a little below. */
    public List<HeavyHitter> heavyHitters(double bar, boolean exact) {
        double least = exact ? bar : HeavyHitter.REPORTED * bar;
        List<HeavyHitter> hitters = new ArrayList<>();
        for (int rank = rank((long) least); rank < ranks.length; rank++) {
            for (Entry entry = ranks[rank]; entry != null; entry = entry.next) {
                if ((double) entry.estimate() >= least) {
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
                if (entry.count > forgotten) {
                    values.add(new RankedValue(
                            entry.value, new BoundedCount(entry.estimate(), entry.count, entry.count + entry.slack)));
                }
            }
        }
        return RankedValue.top(values.stream(), k);
    }

    public int size() {
        return entries.size();
    }

    public void write(ByteWriter out) {
        out.writeUnsigned(forgotten);
        out.writeUnsigned(entries.size());
        long[] fingerprints = entries.keySet().toLongArray();
        Arrays.sort(fingerprints);
        for (long fingerprint : fingerprints) {
            Entry entry = requireNonNull(entries.get(fingerprint));
            out.writeBytes(entry.value);
            out.writeUnsigned(entry.count);
            out.writeUnsigned(entry.slack);
        }
    }

    /** Reads counts that add up to at most {@code rows}. */
    public static RankedCounts read(ByteReader in, Key key, long rows) {
        RankedCounts counts = new RankedCounts();
        counts.forgotten = in.readAtMost(rows);
        for (int left = in.readLength(3); left > 0; left--) {
            byte[] value = in.readBytes();
            long count = in.readAtMost(rows);
            Entry entry = new Entry(value, in.readAtMost(counts.forgotten));
            entry.count = count;
            boolean isNew = counts.entries.put(key.fingerprint(value, 0, value.length), entry) == null;
            in.check(isNew && count > 0 && entry.estimate() > 0, "its counts do not add up");
            counts.link(entry);
        }
        return counts;
    }
}
