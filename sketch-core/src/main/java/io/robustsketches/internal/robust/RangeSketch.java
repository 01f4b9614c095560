package io.robustsketches.internal.robust;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import java.util.ArrayList;
import java.util.List;

/** The sketch of heavy hitters of one {@link BatchRange}. It multiplies all fingerprints by a secret odd number of its own. */
public final class RangeSketch {
    /** A part's most frequent values are offered as candidates by their exact counts, which noise cannot hide. */
    private static final int LEADERS = 256;

    private final BatchRange range;
    private final long multiplier;
    private final HeavyHitterSketch sketch;

    private RangeSketch(BatchRange range, Key key, HeavyHitterSketch sketch) {
        this.range = range;
        this.multiplier = Bits.multiplier(key.derive(key.derive(~range.firstBatch()) + range.level()));
        this.sketch = sketch;
    }

    /** Empty sketches for all ranges that a batch must be added to. */
    public static List<RangeSketch> forBatch(long batch, double threshold, Key key) {
        return BatchRange.toSketch(batch).stream()
                .map(range -> new RangeSketch(range, key, new HeavyHitterSketch(threshold)))
                .toList();
    }

    /** Adds counts by reversible fingerprints, whose long values are in the dictionary. */
    public static void addToAll(List<RangeSketch> sketches, CountTable counts, ValueDictionary dictionary) {
        long belowLeaders = counts.countAtRank(LEADERS + 1);
        ValueDictionary leaders = new ValueDictionary();
        counts.forEach((fingerprint, count) -> {
            if (count > belowLeaders) {
                leaders.put(fingerprint, dictionary.get(fingerprint));
            }
        });
        long[] own = new long[RowBatch.CAPACITY];
        for (RangeSketch target : sketches) {
            counts.addTo((fingerprints, weights, from, to) -> {
                Cancellation.check();
                for (int row = from; row < to; row++) {
                    own[row] = fingerprints[row] * target.multiplier;
                }
                target.sketch.add(
                        new Run(own, weights, from, to),
                        dictionary.size() > 0,
                        row -> dictionary.get(fingerprints[row]));
            });
            target.offer(leaders);
        }
    }

    BatchRange range() {
        return range;
    }

    /** The other sketch must be of the same range. */
    public void merge(RangeSketch other) {
        sketch.merge(other.sketch);
    }

    void offer(ValueDictionary values) {
        sketch.offer(multiplied(values, multiplier));
    }

    ValueDictionary candidates() {
        return multiplied(sketch.candidates(), Bits.inverse(multiplier));
    }

    private static ValueDictionary multiplied(ValueDictionary values, long factor) {
        ValueDictionary products = new ValueDictionary();
        values.forEach((fingerprint, bytes) -> products.put(fingerprint * factor, bytes));
        return products;
    }

    /** A complete range gets no more candidates, so it keeps a quarter, or as many as can reach half of its cutoff. */
    void complete(double threshold) {
        sketch.keepCandidates(Math.clamp(1 / (64 * threshold), 0.25, 1));
    }

    long estimate(long fingerprint, boolean isLong) {
        return sketch.estimate(fingerprint * multiplier, isLong);
    }

    long errorBound(double values) {
        return sketch.errorBound(values);
    }

    public long heapBytes() {
        return sketch.heapBytes();
    }

    public void write(ByteWriter out) {
        out.writeUnsigned(range.level());
        out.writeUnsigned(range.firstBatch());
        sketch.write(out);
    }

    public static RangeSketch read(ByteReader in, double threshold, Key key) {
        BatchRange range = new BatchRange((int) in.readAtMost(BatchRange.MAX_LEVEL), in.readUnsigned());
        return new RangeSketch(range, key, HeavyHitterSketch.read(threshold, in));
    }

    /** Reads the sketches of one batch. */
    public static List<RangeSketch> readForBatch(ByteReader in, long batch, double threshold, Key key) {
        List<RangeSketch> sketches = new ArrayList<>();
        for (BatchRange range : BatchRange.toSketch(batch)) {
            sketches.add(read(in, threshold, key));
            in.check(sketches.getLast().range.equals(range), "its ranges of batches are out of order");
        }
        return sketches;
    }
}
