package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;

/**
 * What F_p below 2 and entropy share. A dense stable matrix would cost thousands of variates a row, so a key goes to one
 * bucket, which holds a few stable sums and four sums with random signs. A {@link BucketReading} reads them.
 */
abstract class BucketSketch implements Sketch {
    static final int SIGNED_SUMS = 4;

    private static final int FIRST_SIGN_BIT = 28;
    private static final long[] SIGN_PAIRS = {
        BucketCells.pair(1, 1), BucketCells.pair(-1, 1), BucketCells.pair(1, -1), BucketCells.pair(-1, -1)
    };

    /** Up to this weight, a row's common variates cannot wrap a narrow cell. */
    static final long LIGHT_WEIGHT = Counters.NARROW_LIMIT / Variates.NARROW_LIMIT;

    /** For each bucket: the signed sums, then the subclass's columns. */
    final BucketCells cells;

    final int stride;

    private final long multiplier;
    private final int width;
    private final int firstStableColumn;

    BucketSketch(int width, long salt, int stride, int firstStableColumn, Variates variates) {
        this.cells = new BucketCells(width, stride, firstStableColumn, variates.isNarrow());
        this.width = width;
        this.stride = stride;
        this.multiplier = Bits.multiplier(salt);
        this.firstStableColumn = firstStableColumn;
    }

    /** The widths allow for a plateau of heavy keys that weigh this many average buckets each. Smaller errors need less bias. */
    static double plateau(double epsilon) {
        return 2 * Math.max(1, Math.sqrt(0.05 / epsilon));
    }

    abstract BucketReading newReading();

    final long counter(int bucket, int column) {
        return cells.counter(bucket * stride + column);
    }

    /** Adds a row to its bucket's signed sums, by the bits just below the bucket's. */
    final void addSigned(int start, long hash, long weight) {
        for (int column = 0; column < SIGNED_SUMS; column++) {
            cells.addCounter(start + column, Bits.signed(weight, hash, FIRST_SIGN_BIT + column));
        }
    }

    static void addSigned(long[] wide, int start, long hash, long weight) {
        for (int column = 0; column < SIGNED_SUMS; column++) {
            wide[start + column] += Bits.signed(weight, hash, FIRST_SIGN_BIT + column);
        }
    }

    /** The changes of two neighbouring signed sums for a row of weight 1. */
    static long signPair(long hash, int column) {
        return SIGN_PAIRS[(int) (hash >>> (FIRST_SIGN_BIT + column)) & (SIGN_PAIRS.length - 1)];
    }

    final long hash(long fingerprint) {
        return fingerprint * multiplier;
    }

    final int start(long hash) {
        return Bits.cell(hash, width) * stride;
    }

    /** Adds one stable column of another sketch's bucket. */
    void mergeStable(int start, int column, double sum) {
        cells.addStable(start + column, sum);
    }

    @Override
    public void merge(Sketch other) {
        BucketSketch wide = (BucketSketch) other;
        if (cells.addIfNarrow(wide.cells)) {
            return;
        }
        int fold = wide.width() / width();
        for (int bucket = 0; bucket < wide.width(); bucket++) {
            int from = bucket * stride;
            int start = bucket / fold * stride;
            for (int column = 0; column < firstStableColumn; column++) {
                cells.addCounter(start + column, wide.cells.counter(from + column));
            }
            for (int column = firstStableColumn; column < stride; column++) {
                mergeStable(start, column, wide.cells.stable(from + column));
            }
        }
    }

    @Override
    public double estimate() {
        BucketReading reading = newReading();
        return reading.fromParts(reading.sumParts());
    }

    @Override
    public final Running running() {
        return new Running() {
            private BucketReading reading = newReading();
            private double parts = reading.sumParts();
            private int rowsSinceReading;

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                int bucket = Bits.cell(hash(fingerprint), width);
                double before = reading.part(bucket);
                add(fingerprint, weight);
                parts += reading.part(bucket) - before;
                if (++rowsSinceReading >= width) {
                    reading = newReading();
                    parts = reading.sumParts();
                    rowsSinceReading = 0;
                }
                return reading.fromParts(parts);
            }
        };
    }

    @Override
    public final int width() {
        return width;
    }

    @Override
    public final long heapBytes() {
        return 64 + cells.heapBytes();
    }

    /** Ten bits below the typical stable sum at epsilon 0.1, and more as epsilon falls. */
    @Override
    public void coarsen(double epsilon, long nonce) {
        cells.coarsen(6 - Math.getExponent(epsilon), nonce);
    }

    @Override
    public void write(ByteWriter out) {
        cells.write(out);
    }

    @Override
    public void read(ByteReader in) {
        cells.read(in);
    }
}
