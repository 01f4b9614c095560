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
    private static final long TAIL_BITS = Variates.tailBits(PROJECTIONS, VARIATE_BITS);

    private final StableMoment moment;
    private final Variates variates;
    /** The sum of the negative weights, each to the power min(p, 1). */
    private double deleted;

    StableSketch(StableMoment moment, int width, long salt) {
        super(width, salt, stride(moment.limbs), SIGNED_SUMS, Variates.symmetric(moment.p));
        this.moment = moment;
        this.variates = Variates.symmetric(moment.p);
    }

    static int stride(int limbs) {
        return SIGNED_SUMS + PROJECTIONS * limbs;
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = hash(fingerprint);
        long bits = Bits.mix(hash);
        int start = start(hash);
        if (weight < 0 || moment.limbs > 1 || (cells.is32Bit() && !add32Bit(start, hash, bits, weight))) {
            addSigned(start, hash, weight);
            addCarefully(start + SIGNED_SUMS, bits, weight);
            return;
        }
        if (!cells.is32Bit()) {
            add64Bit(start, hash, bits, weight);
        }
        for (long tails = Variates.tails(bits, TAIL_BITS); tails != 0; tails &= tails - 1) {
            int projection = Long.numberOfTrailingZeros(tails) / VARIATE_BITS;
            cells.addStable(start + SIGNED_SUMS + projection, (double) weight * draw(bits, projection));
        }
    }

    private double draw(long bits, int projection) {
        return variates.draw(bits >>> (projection * VARIATE_BITS), bits + projection);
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

    /** Adds the row without its draws from the tail. Returns false, and changes nothing, if a cell would overflow. */
    private boolean add32Bit(int start, long hash, long bits, long weight) {
        return weight <= LIGHT_WEIGHT
                && cells.addNine(
                        start,
                        weight * signPair(hash, 0),
                        weight * signPair(hash, 2),
                        weight * BucketCells.pair(common(bits, 0), common(bits, 1)),
                        weight * BucketCells.pair(common(bits, 2), common(bits, 3)),
                        (int) weight * common(bits, 4));
    }

    private int common(long bits, int projection) {
        return variates.drawInt(bits >>> (projection * VARIATE_BITS));
    }

    /** For deletions, limbs, and rows too heavy for 32-bit cells. */
    private void addCarefully(int index, long bits, long weight) {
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
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        for (int row = from; row < to; row++) {
            add(fingerprints[row], weights[row]);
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
