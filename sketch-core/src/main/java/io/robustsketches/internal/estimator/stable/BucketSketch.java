package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.Optional;

/**
 * The buckets that the sketches of F_p below 2 and of entropy share, after Kane, Nelson, Porat and Woodruff, "Fast
 * Moment Estimation in Data Streams in Optimal Space". A dense stable matrix would cost thousands of variates a row. So
 * a value goes to one bucket, which holds a few stable sums and four sums with random signs. A {@link BucketEstimator}
 * reads them.
 */
public abstract class BucketSketch implements Sketch {
    protected static final int SIGNED_SUMS = 4;

    static final int FIRST_SIGN_BIT = 28;
    private static final long[] SIGN_PAIRS = {
        BucketCells.pair(1, 1), BucketCells.pair(-1, 1), BucketCells.pair(1, -1), BucketCells.pair(-1, -1)
    };

    /** Up to this weight, a row's common variates cannot wrap a 32-bit cell. */
    private static final long LIGHT_WEIGHT = Counters.INT_LIMIT / Variates.INT_LIMIT;

    /** For each bucket: the signed sums, then the subclass's columns. */
    protected final BucketCells cells;

    protected final int stride;
    protected final Variates variates;

    private final long multiplier;
    private final int width;
    final int firstStableColumn;
    final int bitsPerDraw;
    final long tailBits;

    /** A row has one draw for each stable sum of its bucket, each from so many bits. */
    protected BucketSketch(
            int width, long salt, int stride, int firstStableColumn, Variates variates, int draws, int bitsPerDraw) {
        this.cells = new BucketCells(width, stride, firstStableColumn, variates.is32Bit());
        this.width = width;
        this.stride = stride;
        this.multiplier = Bits.multiplier(salt);
        this.firstStableColumn = firstStableColumn;
        this.variates = variates;
        this.bitsPerDraw = bitsPerDraw;
        this.tailBits = Variates.tailBits(draws, bitsPerDraw);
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

    /** Adds a row to 32-bit cells, without its draws from the tail. Returns false, and changes nothing, if one would overflow. */
    protected abstract boolean add32Bit(int start, long hash, long bits, long weight);

    /** Adds all of a row whose weight is large or negative, or whose cells have 64 bits. */
    protected abstract void addInFull(int start, long hash, long bits, long weight);

    /** Is told the sum of the weights of some rows that are being added. */
    protected void countRows(long weight) {}

    @Override
    public final void add(long fingerprint, long weight) {
        long hash = hash(fingerprint);
        long bits = Bits.mix(hash);
        int start = start(hash);
        countRows(weight);
        if (!cells.is32Bit() || weight < 0 || weight > LIGHT_WEIGHT || !add32Bit(start, hash, bits, weight)) {
            addInFull(start, hash, bits, weight);
        } else if (hasTailDraws(bits)) {
            addTailDraws(start, bits, weight);
        }
    }

    @Override
    public final void addAll(long[] fingerprints, long[] weights, int from, int to) {
        addAll(new Run(fingerprints, weights, from, to));
    }

    @Override
    public final void addAll(Run run) {
        for (int row = run.from(); row < run.to(); row++) {
            row = run.weights() == null ? addOnes(run.fingerprints(), row, run.to()) : row;
            if (row < run.to()) {
                add(run.fingerprints()[row], run.weight(row));
            }
        }
    }

    /** Adds rows of weight 1 while they fit 32-bit cells, and returns where it stopped. In a loop of its own, the JIT inlines it all. */
    protected abstract int addOnes(long[] fingerprints, int from, int to);

    @Override
    public final Optional<Accumulator> newAccumulator() {
        return BucketAccumulator.suits(this) ? Optional.of(new BucketAccumulator(this)) : Optional.empty();
    }

    @Override
    public final long accumulatorBytes() {
        return BucketAccumulator.suits(this) ? BucketAccumulator.heapBytes(width) : 0;
    }

    protected final boolean hasTailDraws(long bits) {
        return Variates.tails(bits, tailBits) != 0;
    }

    protected final void addTailDraws(int start, long bits, long weight) {
        for (long tails = Variates.tails(bits, tailBits); tails != 0; tails &= tails - 1) {
            int projection = (Long.numberOfTrailingZeros(tails) - Variates.QUANTILE_BITS) / bitsPerDraw;
            cells.addStable(start + firstStableColumn + projection, (double) weight * draw(bits, projection));
        }
    }

    protected final double draw(long bits, int projection) {
        return variates.draw(bits >>> (projection * bitsPerDraw), bits + projection);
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
