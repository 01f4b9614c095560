package io.robustsketches.internal.heavy;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.function.LongBinaryOperator;

/**
 * Exact counts of the values that were most frequent when a summary became a sketch, kept up to date beside it. So
 * noise cannot swap close neighbours in a top list. A value that rises later is estimated from the counters.
 */
public final class TrackedLeaders {
    /** Most rows are of no leader, and a sparse bitmap says so without a branch that could go either way. */
    private static final int FILTER_BITS_PER_VALUE = 64;

    private final CountTable counts;
    private final ValueDictionary dictionary;
    private final long[] filter;

    private TrackedLeaders(CountTable counts, ValueDictionary dictionary) {
        this.counts = counts;
        this.dictionary = dictionary;
        this.filter = new long[counts.size() * FILTER_BITS_PER_VALUE / Long.SIZE + 1];
        counts.forEach((fingerprint, count) -> filter[bit(fingerprint) >>> 6] |= 1L << bit(fingerprint));
    }

    public static TrackedLeaders none() {
        return new TrackedLeaders(new CountTable(0), new ValueDictionary());
    }

    /** The largest of some counts, without those that tie with the first one left out. */
    public static TrackedLeaders leaders(CountTable all, ValueDictionary allValues, int size) {
        long cutoff = all.countAtRank(size + 1);
        return select(all, allValues, size, (fingerprint, count) -> count > cutoff ? count : 0);
    }

    /** Only a value that both sides have counted throughout is still exact. */
    public TrackedLeaders plus(TrackedLeaders other) {
        return select(
                counts,
                dictionary,
                counts.size(),
                (fingerprint, count) -> other.counts.contains(fingerprint) ? count + other.counts.get(fingerprint) : 0);
    }

    public TrackedLeaders copy() {
        return new TrackedLeaders(counts.copy(), dictionary);
    }

    /** The values whose new count is not 0, of which there are at most so many. */
    private static TrackedLeaders select(
            CountTable all, ValueDictionary allValues, int most, LongBinaryOperator newCount) {
        CountTable counts = new CountTable(Math.min(most, all.size()));
        ValueDictionary dictionary = new ValueDictionary();
        all.forEach((fingerprint, count) -> {
            long kept = newCount.applyAsLong(fingerprint, count);
            if (kept != 0) {
                counts.add(fingerprint, kept);
                dictionary.put(fingerprint, allValues.get(fingerprint));
            }
        });
        return new TrackedLeaders(counts, dictionary);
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

    ValueDictionary dictionary() {
        return dictionary;
    }

    public long heapBytes() {
        return 40 + counts.heapBytes() + dictionary.heapBytes() + (long) Long.BYTES * filter.length;
    }

    public void write(ByteWriter out) {
        counts.write(out, false);
        dictionary.write(out);
    }

    public static TrackedLeaders read(ByteReader in) {
        return new TrackedLeaders(CountTable.read(in, Long.MAX_VALUE, false), ValueDictionary.read(in));
    }
}
