package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.exact.CompensatedSum;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;

/**
 * F_p for 0 &lt; p &lt; 2, from five of Indyk's p-stable sums in each bucket. The relative variance is at most (0.6 +
 * 0.2 * p²) * (1 + plateau) / width: see {@link BucketSketch#plateau}.
 */
final class StableSketch extends BucketSketch {
    static final int PROJECTIONS = 5;
    private static final int VARIATE_BITS = Variates.QUANTILE_BITS + 1;

    private final StableMoment moment;

    /** The sum of the negative weights, each to the power min(p, 1). */
    private double deleted;

    StableSketch(StableMoment moment, int width, long salt) {
        super(width, salt, stride(moment.limbs), SIGNED_SUMS, moment.variates(), PROJECTIONS, VARIATE_BITS);
        this.moment = moment;
    }

    static int stride(int limbs) {
        return SIGNED_SUMS + PROJECTIONS * limbs;
    }

    @Override
    protected void addInFull(int start, long hash, long bits, long weight) {
        if (weight < 0 || moment.limbs > 1 || cells.is32Bit()) {
            addSigned(start, hash, weight);
            addExactly(start + SIGNED_SUMS, bits, weight);
        } else {
            add64Bit(start, hash, bits, weight);
            addTailDraws(start, bits, weight);
        }
    }

    private void add64Bit(int start, long hash, long bits, long weight) {
        long[] longs = cells.longs;
        addSigned(longs, start, hash, weight);
        for (int projection = 0; projection < PROJECTIONS; projection++) {
            BucketCells.add64Bit(
                    longs,
                    start + SIGNED_SUMS + projection,
                    (double) weight * variates.drawCommon(bits >>> (projection * VARIATE_BITS)));
        }
    }

    @Override
    protected boolean add32Bit(int start, long hash, long bits, long weight) {
        return cells.addNine(
                start,
                weight * signPair(hash, 0),
                weight * signPair(hash, 2),
                weight * BucketCells.pair(common(bits, 0), common(bits, 1)),
                weight * BucketCells.pair(common(bits, 2), common(bits, 3)),
                (int) weight * common(bits, 4));
    }

    @Override
    protected int addOnes(long[] fingerprints, int from, int to) {
        int row = from;
        for (; row < to && cells.is32Bit(); row++) {
            long hash = hash(fingerprints[row]);
            long bits = Bits.mix(hash);
            int start = start(hash);
            if (!cells.addNine(
                    start,
                    signPair(hash, 0),
                    signPair(hash, 2),
                    BucketCells.pair(common(bits, 0), common(bits, 1)),
                    BucketCells.pair(common(bits, 2), common(bits, 3)),
                    common(bits, 4))) {
                break;
            }
            if (hasTailDraws(bits)) {
                addTailDraws(start, bits, 1);
            }
        }

        return row;
    }

    private int common(long bits, int projection) {
        return variates.drawInt(bits >>> (projection * VARIATE_BITS));
    }

    /** For deletions, limbs, and rows too heavy for 32-bit cells. */
    private void addExactly(int index, long bits, long weight) {
        // The part of a weight that a double rounds off is added separately. Otherwise it would not cancel against
        // smaller weights with the same sum.
        double rounded = (double) weight;
        double rest = (double) (weight - (long) rounded);
        for (int projection = 0; projection < PROJECTIONS; projection++) {
            double variate = draw(bits, projection);
            double product = rounded * variate;
            addToLimbs(index + projection, product);
            if (moment.limbs > 1 && weight != 1) {
                addToLimbs(index + projection, Math.fma(rounded, variate, -product));
                addToLimbs(index + projection, rest * variate);
                addToLimbs(index + projection, Math.fma(rest, variate, -(rest * variate)));
            }
        }
        if (weight < 0) {
            deleted += weight == -1 || moment.p >= 1 ? -rounded : Math.pow(-rounded, moment.p);
        }
    }

    private void addToLimbs(int index, double term) {
        for (int limb = 0; limb < moment.limbs && term != 0; limb++, index += PROJECTIONS) {
            double before = cells.stable(index);
            cells.addStable(index, term);
            term = CompensatedSum.error(before, term, before + term);
        }
    }

    @Override
    protected void mergeStable(int start, int column, double sum) {
        addToLimbs(start + SIGNED_SUMS + (column - SIGNED_SUMS) % PROJECTIONS, sum);
    }

    @Override
    public void merge(Sketch other) {
        super.merge(other);
        deleted += ((StableSketch) other).deleted;
    }

    @Override
    protected BucketEstimator newEstimator() {
        return new StableEstimator(this, moment.p, moment.dominance);
    }

    double projection(int bucket, int projection) {
        double sum = 0;
        for (int column = SIGNED_SUMS + projection; column < stride; column += PROJECTIONS) {
            sum += cells.stable(bucket * stride + column);
        }
        return sum;
    }

    @Override
    public double estimate() {
        return isEmptied() ? 0 : super.estimate();
    }

    /** What rounding may have left behind of deleted rows. */
    @Override
    public double errorBound() {
        double p = moment.p;
        return isEmptied() ? 0 : 16 * Math.pow(deleted, Math.max(1, p)) * Math.pow(2, -52 * moment.limbs * p);
    }

    /** The signed sums are exact, so they show when every row was taken back. */
    private boolean isEmptied() {
        for (int bucket = 0; bucket < width(); bucket++) {
            if ((counter(bucket, 0) | counter(bucket, 1) | counter(bucket, 2) | counter(bucket, 3)) != 0) {
                return false;
            }
        }
        return true;
    }

    /** A sketch with several limbs needs every bit of them, so it is not rounded. */
    @Override
    public void coarsen(double epsilon, long nonce) {
        if (moment.limbs == 1) {
            super.coarsen(epsilon, nonce);
        }
    }

    @Override
    public void write(ByteWriter out) {
        out.writeDouble(deleted);
        super.write(out);
    }

    @Override
    public void read(ByteReader in) {
        deleted = in.readDouble();
        in.check(deleted >= 0, "its deletions are negative");
        super.read(in);
    }
}
