package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;

/**
 * The buckets that the sketches of F_p below 2 and of entropy share, after Kane, Nelson, Porat and Woodruff, "Fast
 * Moment Estimation in Data Streams in Optimal Space". A dense stable matrix would cost thousands of variates a row. So
 * a value goes to one bucket, which holds a few stable sums and four sums with random signs. A {@link BucketEstimator}
 * reads them.
 */
public abstract class BucketSketch implements Sketch {
    protected static final int SIGNED_SUMS = 4;

    private static final int FIRST_SIGN_BIT = 28;
    private static final long[] SIGN_PAIRS = {
        BucketCells.pair(1, 1), BucketCells.pair(-1, 1), BucketCells.pair(1, -1), BucketCells.pair(-1, -1)
    };

    /** Up to this weight, a row's common variates cannot wrap a 32-bit cell. */
    protected static final long LIGHT_WEIGHT = Counters.INT_LIMIT / Variates.INT_LIMIT;

    /** For each bucket: the signed sums, then the subclass's columns. */
    protected final BucketCells cells;

    protected final int stride;

    private final long multiplier;
    private final int width;
    private final int firstStableColumn;

    protected BucketSketch(int width, long salt, int stride, int firstStableColumn, Variates variates) {
        this.cells = new BucketCells(width, stride, firstStableColumn, variates.is32Bit());
        this.width = width;
        this.stride = stride;
        this.multiplier = Bits.multiplier(salt);
        this.firstStableColumn = firstStableColumn;
    }

    /**
     * The hardest input is a plateau of equal heavy values. The widths allow for values that each weigh this many
     * average buckets. Below epsilon = 0.05 it grows, to lower the bias. Frozen by the stored format.
     */
    public static double plateau(double epsilon) {
        return 2 * Math.max(1, Math.sqrt(0.05 / epsilon));
    }

    protected abstract BucketEstimator newEstimator();

    protected final long counter(int bucket, int column) {
        return cells.counter(bucket * stride + column);
    }

    /** Adds a row to its bucket's signed sums, by the bits just below the bucket's. */
    protected final void addSigned(int start, long hash, long weight) {
        for (int column = 0; column < SIGNED_SUMS; column++) {
            cells.addCounter(start + column, Bits.signed(weight, hash, FIRST_SIGN_BIT + column));
        }
    }

    protected static void addSigned(long[] wide, int start, long hash, long weight) {
        for (int column = 0; column < SIGNED_SUMS; column++) {
            wide[start + column] += Bits.signed(weight, hash, FIRST_SIGN_BIT + column);
        }
    }

    /** The changes of two neighbouring signed sums for a row of weight 1. */
    protected static long signPair(long hash, int column) {
        return SIGN_PAIRS[(int) (hash >>> (FIRST_SIGN_BIT + column)) & (SIGN_PAIRS.length - 1)];
    }

    protected final long hash(long fingerprint) {
        return fingerprint * multiplier;
    }

    protected final int start(long hash) {
        return Bits.cell(hash, width) * stride;
    }

    /** Adds one stable column of another sketch's bucket. */
    protected void mergeStable(int start, int column, double sum) {
        cells.addStable(start + column, sum);
    }

    @Override
    public void merge(Sketch other) {
        BucketSketch wide = (BucketSketch) other;
        if (cells.addIf32Bit(wide.cells)) {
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
        BucketEstimator estimator = newEstimator();
        return estimator.fromParts(estimator.sumParts());
    }

    @Override
    public final Running running() {
        return new Running() {
            private BucketEstimator estimator = newEstimator();
            private double parts = estimator.sumParts();
            private int rowsSinceRefit;

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                int bucket = Bits.cell(hash(fingerprint), width);
                double before = estimator.part(bucket);
                add(fingerprint, weight);
                parts += estimator.part(bucket) - before;
                if (++rowsSinceRefit >= width) {
                    estimator = newEstimator();
                    parts = estimator.sumParts();
                    rowsSinceRefit = 0;
                }
                return estimator.fromParts(parts);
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

    /** Keeps ten bits of a typical stable sum at epsilon 0.1, and one more for each halving of epsilon. */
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
