package io.robustsketches.internal.estimator;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Bits;

/**
 * Shannon entropy, from six maximally skewed 1-stable sums in each bucket (Clifford and Cosma). They are the limit of
 * the paper's interpolation of F_y near y = 1.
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

    private final Variates variates = Skewed.VARIATES;
    private final double dominance;
    private long rows;

    EntropySketch(int width, long salt, double dominance) {
        super(width, salt, STRIDE, FIRST_PROJECTION);
        this.dominance = dominance;
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = hash(fingerprint);
        int start = addSigned(hash, weight);
        cells[start + ROWS_COLUMN] += weight;
        rows += weight;
        int index = start + FIRST_PROJECTION;
        long bits = Bits.mix(hash);
        double first = variates.drawCommon(bits);
        double second = variates.drawCommon(bits >>> VARIATE_BITS);
        double third = variates.drawCommon(bits >>> (2 * VARIATE_BITS));
        double fourth = variates.drawCommon(bits >>> (3 * VARIATE_BITS));
        double fifth = variates.drawCommon(bits >>> (4 * VARIATE_BITS));
        double sixth = variates.drawCommon(bits >>> (5 * VARIATE_BITS));
        if (Double.isNaN(first + second + third + fourth + fifth + sixth)) {
            addCarefully(index, bits, weight);
            return;
        }
        double factor = (double) weight;
        addStable(index, factor * first);
        addStable(index + 1, factor * second);
        addStable(index + 2, factor * third);
        addStable(index + 3, factor * fourth);
        addStable(index + 4, factor * fifth);
        addStable(index + 5, factor * sixth);
    }

    /** For tail draws. */
    private void addCarefully(int index, long bits, long weight) {
        for (int projection = 0; projection < PROJECTIONS; projection++) {
            addStable(
                    index + projection,
                    (double) weight * variates.draw(bits >>> (projection * VARIATE_BITS), bits + projection));
        }
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        for (int row = from; row < to; row++) {
            add(fingerprints[row], weights[row]);
        }
    }

    @Override
    public void merge(Sketch other) {
        super.merge(other);
        rows += ((EntropySketch) other).rows;
    }

    @Override
    BucketReading newReading() {
        return new EntropyReading(this, dominance);
    }

    double rows() {
        return (double) rows;
    }

    double rows(int bucket) {
        return (double) counter(bucket, ROWS_COLUMN);
    }

    double projection(int bucket, int projection) {
        return stable(bucket * STRIDE + FIRST_PROJECTION + projection);
    }

    @Override
    public void read(ByteReader in) {
        super.read(in);
        for (int index = ROWS_COLUMN; index < cells.length; index += STRIDE) {
            in.check(cells[index] >= 0, "a count is negative");
            rows = Limits.addCounts(rows, cells[index]);
        }
    }
}
