package io.robustsketches.internal.estimator.entropy;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.stable.BucketCells;
import io.robustsketches.internal.estimator.stable.BucketEstimator;
import io.robustsketches.internal.estimator.stable.BucketSketch;
import io.robustsketches.internal.estimator.stable.Variates;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Bits;

/**
 * Shannon entropy, from six maximally skewed 1-stable sums in each bucket: Clifford and Cosma, "A Simple Sketching
 * Algorithm for Entropy Estimation over Streaming Data". They are the limit of the paper's interpolation of F_y near y
 * = 1. The variance is at most 1.12 * (1 + plateau) / width, in bits²: see {@link BucketSketch#plateau}.
 */
final class EntropySketch extends BucketSketch {
    static final int PROJECTIONS = 6;
    private static final int ROWS_COLUMN = SIGNED_SUMS;
    private static final int FIRST_PROJECTION = ROWS_COLUMN + 1;
    static final int STRIDE = FIRST_PROJECTION + PROJECTIONS;
    private static final int VARIATE_BITS = Variates.QUANTILE_BITS;

    /** Worked out when the first sketch is made, not when a query merely names entropy. */
    private static final class Skewed {
        static final Variates VARIATES = Variates.skewed();
    }

    private final double dominance;
    private long rows;

    EntropySketch(int width, long salt, double dominance) {
        super(width, salt, STRIDE, FIRST_PROJECTION, Skewed.VARIATES, PROJECTIONS, VARIATE_BITS);
        this.dominance = dominance;
    }

    @Override
    protected void countRows(long weight) {
        rows += weight;
    }

    @Override
    protected boolean add32Bit(int start, long hash, long bits, long weight) {
        return cells.addEleven(
                start,
                weight * signPair(hash, 0),
                weight * signPair(hash, 2),
                weight * BucketCells.pair(1, common(bits, 0)),
                weight * BucketCells.pair(common(bits, 1), common(bits, 2)),
                weight * BucketCells.pair(common(bits, 3), common(bits, 4)),
                (int) weight * common(bits, 5));
    }

    @Override
    protected int addOnes(long[] fingerprints, int from, int to) {
        int row = from;
        for (; row < to && cells.is32Bit(); row++) {
            long hash = hash(fingerprints[row]);
            long bits = Bits.mix(hash);
            int start = start(hash);
            if (!cells.addEleven(
                    start,
                    signPair(hash, 0),
                    signPair(hash, 2),
                    BucketCells.pair(1, common(bits, 0)),
                    BucketCells.pair(common(bits, 1), common(bits, 2)),
                    BucketCells.pair(common(bits, 3), common(bits, 4)),
                    common(bits, 5))) {
                break;
            }
            if (hasTailDraws(bits)) {
                addTailDraws(start, bits, 1);
            }
        }
        rows += row - from;
        return row;
    }

    private int common(long bits, int projection) {
        return variates.drawInt(bits >>> (projection * VARIATE_BITS));
    }

    @Override
    protected void addInFull(int start, long hash, long bits, long weight) {
        addSigned(start, hash, weight);
        cells.addCounter(start + ROWS_COLUMN, weight);
        for (int projection = 0; projection < PROJECTIONS; projection++) {
            cells.addStable(start + FIRST_PROJECTION + projection, (double) weight * draw(bits, projection));
        }
    }

    @Override
    public void merge(Sketch other) {
        super.merge(other);
        rows += ((EntropySketch) other).rows;
    }

    /** Adds another sketch of this width as if it had so many rows. */
    void addScaled(EntropySketch other, double wantedRows) {
        double factor = wantedRows / other.rows();
        for (int bucket = 0; bucket < width(); bucket++) {
            for (int column = 0; column < FIRST_PROJECTION; column++) {
                cells.addCounter(bucket * STRIDE + column, Math.round(factor * (double) other.counter(bucket, column)));
            }
            for (int projection = 0; projection < PROJECTIONS; projection++) {
                cells.addStable(
                        bucket * STRIDE + FIRST_PROJECTION + projection, factor * other.projection(bucket, projection));
            }
        }
        rows += (long) wantedRows;
    }

    @Override
    protected BucketEstimator newEstimator() {
        return new EntropyEstimator(this, dominance);
    }

    double rows() {
        return (double) rows;
    }

    double rows(int bucket) {
        return (double) counter(bucket, ROWS_COLUMN);
    }

    double projection(int bucket, int projection) {
        return cells.stable(bucket * STRIDE + FIRST_PROJECTION + projection);
    }

    @Override
    public void read(ByteReader in) {
        super.read(in);
        for (int bucket = 0; bucket < width(); bucket++) {
            in.check(counter(bucket, ROWS_COLUMN) >= 0, "a count is negative");
            rows = Limits.addCounts(rows, counter(bucket, ROWS_COLUMN));
        }
    }
}
