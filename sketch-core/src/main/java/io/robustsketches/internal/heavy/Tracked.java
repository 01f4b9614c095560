package io.robustsketches.internal.heavy;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.function.LongBinaryOperator;

/**
 * Exact counts of the values that led when a summary left exact counts, kept up beside its sketch. The order of close
 * neighbours in a top list is then no matter of noise. A value that rises later is left to the counters.
 */
public final class Tracked {
    /** Most rows are of no leader, and a sparse bitmap says so without a branch that could go either way. */
    private static final int FILTER_BITS_PER_KEY = 64;

    private final CountTable counts;
    private final Names names;
    private final long[] filter;

    private Tracked(CountTable counts, Names names) {
        this.counts = counts;
        this.names = names;
        this.filter = new long[counts.size() * FILTER_BITS_PER_KEY / Long.SIZE + 1];
        counts.forEach((fingerprint, count) -> filter[bit(fingerprint) >>> 6] |= 1L << bit(fingerprint));
    }

    public static Tracked none() {
        return new Tracked(new CountTable(0), new Names());
    }

    /** The largest of some counts, without those that tie with the first one left out. */
    public static Tracked leaders(CountTable all, Names allNames, int size) {
        long bar = all.countAtRank(size + 1);
        return select(all, allNames, size, (fingerprint, count) -> count > bar ? count : 0);
    }

    /** Only a value that both sides have counted throughout is still exact. */
    public Tracked plus(Tracked other) {
        return select(
                counts,
                names,
                counts.size(),
                (fingerprint, count) -> other.counts.contains(fingerprint) ? count + other.counts.get(fingerprint) : 0);
    }

    public Tracked copy() {
        return new Tracked(counts.copy(), names);
    }

    /** The values whose new count is not 0, of which there are at most so many. */
    private static Tracked select(CountTable all, Names allNames, int most, LongBinaryOperator newCount) {
        CountTable counts = new CountTable(Math.min(most, all.size()));
        Names names = new Names();
        all.forEach((fingerprint, count) -> {
            long kept = newCount.applyAsLong(fingerprint, count);
            if (kept != 0) {
                counts.add(fingerprint, kept);
                names.put(fingerprint, allNames.get(fingerprint));
            }
        });
        return new Tracked(counts, names);
    }

    private int bit(long fingerprint) {
        return Bits.cell(fingerprint, filter.length * Long.SIZE);
    }

    public void add(Run run) {
        for (int row = run.from(); row < run.to(); row++) {
            long fingerprint = run.fingerprints()[row];
            int bit = bit(fingerprint);
            if ((filter[bit >>> 6] & 1L << bit) != 0) {
                counts.addIfPresent(fingerprint, run.weight(row));
            }
        }
    }

    CountTable counts() {
        return counts;
    }

    Names names() {
        return names;
    }

    public long heapBytes() {
        return 40 + counts.heapBytes() + names.heapBytes() + (long) Long.BYTES * filter.length;
    }

    public void write(ByteWriter out) {
        counts.write(out, false);
        names.write(out);
    }

    public static Tracked read(ByteReader in) {
        return new Tracked(CountTable.read(in, Long.MAX_VALUE, false), Names.read(in));
    }
}
