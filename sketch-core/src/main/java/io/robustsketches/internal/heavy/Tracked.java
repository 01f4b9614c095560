package io.robustsketches.internal.heavy;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;

/**
 * Exact counts of the values that led when a summary left exact counts, kept up beside its sketch. The order of close
 * neighbours in a top list is then no matter of noise. A value that rises later is left to the counters.
 */
public record Tracked(CountTable counts, Names names) {
    public static Tracked none() {
        return new Tracked(new CountTable(0), new Names());
    }

    /** The largest of some counts, without those that tie with the first one left out. */
    public static Tracked leaders(CountTable all, Names allNames, int size) {
        long bar = all.countAtRank(size + 1);
        // Sparse, because most look-ups miss.
        Tracked leaders = new Tracked(new CountTable(2 * Math.min(size, all.size())), new Names());
        all.forEach((fingerprint, count) -> {
            if (count > bar) {
                leaders.put(fingerprint, count, allNames);
            }
        });
        return leaders;
    }

    private void put(long fingerprint, long count, Names from) {
        counts.add(fingerprint, count);
        names.put(fingerprint, from.get(fingerprint));
    }

    public void add(Run run) {
        counts.addToPresent(run);
    }

    /** Only a value that both sides have counted throughout is still exact. */
    public Tracked plus(Tracked other) {
        Tracked both = new Tracked(new CountTable(2 * Math.min(counts.size(), other.counts.size())), new Names());
        counts.forEach((fingerprint, count) -> {
            if (other.counts.contains(fingerprint)) {
                both.put(fingerprint, count + other.counts.get(fingerprint), names);
            }
        });
        return both;
    }

    public long heapBytes() {
        return 24 + counts.heapBytes() + names.heapBytes();
    }

    public void write(ByteWriter out) {
        counts.write(out, false);
        names.write(out);
    }

    public static Tracked read(ByteReader in) {
        return new Tracked(CountTable.read(in, Long.MAX_VALUE, false), Names.read(in));
    }
}
