package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import org.apache.commons.numbers.gamma.Gamma;

/** F_p for 0 &lt; p &lt; 2: Li's geometric mean of five p-stable sums in each bucket. */
final class StableSketch extends BucketSketch {
    private static final int PROJECTIONS = 5;

    private final Shape shape;
    private final StableVariates variates;
    /** The sum of the negative weights, each to the power min(p, 1). */
    private double deleted;

    /**
     * What all sketches of one statistic have in common.
     *
     * @param limbs doubles in each stable sum. For small p the terms span hundreds of bits, and a deleted large term
     *     would take the small ones with it, so each limb keeps what the one before it rounded away.
     */
    private record Shape(double p, int limbs, double normaliser, double dominance) {
        int stride() {
            return SIGNED_SUMS + PROJECTIONS * limbs;
        }
    }

    private StableSketch(Shape shape, int width, long salt) {
        super(width, salt, shape.stride(), SIGNED_SUMS, shape.dominance());
        this.shape = shape;
        this.variates = StableVariates.of(shape.p());
    }

    static Statistic statistic(double p, double epsilon) {
        double power = p / PROJECTIONS;
        double moment = 2 / Math.PI * Gamma.value(1 - power / p) * Gamma.value(power) * Math.sin(Math.PI * power / 2);
        double normaliser = 1 / (Math.pow(moment, PROJECTIONS) * Math.pow(StableVariates.scale(p), p));
        Shape shape = new Shape(p, (int) Math.ceil(0.4 / p), normaliser, dominance(epsilon));
        // The geometric mean's variance rises from 0.6 to 1.4 with p. Plateaus of heavy keys multiply it, but for small
        // p they are far from dominating: their counts are taken to that power.
        double bucket = 0.6 + 0.2 * p * p;
        double plateau = (1 + shape.dominance()) * Math.min(1, 0.35 + p);
        return new Statistic(
                p,
                false,
                new Statistic.Variances(bucket * plateau, (0.8 + p * p) * (1 + plateau) / 2),
                shape.stride() * Long.BYTES,
                (int) Math.ceil(12 + 13 / p),
                (width, salt) -> new StableSketch(shape, width, salt));
    }

    @Override
    public void add(long fingerprint, long weight) {
        long lowBits = weight & Integer.MAX_VALUE;
        if ((weight > 1L << 53 || weight < -(1L << 53)) && lowBits != 0) {
            // A double would round this weight, and it would no longer cancel against the ones that made it up.
            addWhole(fingerprint, lowBits);
            addWhole(fingerprint, weight - lowBits);
        } else {
            addWhole(fingerprint, weight);
        }
    }

    private void addWhole(long fingerprint, long weight) {
        long hash = Bits.mix(fingerprint + salt);
        int start = addSigned(hash, weight);
        long first = Bits.mix(hash + Bits.GOLDEN);
        long second = Bits.mix(hash - Bits.GOLDEN);
        double factor = (double) weight;
        addTerm(start, 0, factor, variates.draw(first, hash + 1));
        addTerm(start, 1, factor, variates.draw(first >>> VARIATE_BITS, hash + 2));
        addTerm(start, 2, factor, variates.draw(first >>> (2 * VARIATE_BITS), hash + 3));
        addTerm(start, 3, factor, variates.draw(second, hash + 4));
        addTerm(start, 4, factor, variates.draw(second >>> VARIATE_BITS, hash + 5));
        if (weight < 0) {
            deleted += weight == -1 || shape.p() >= 1 ? -factor : Math.pow(-factor, shape.p());
        }
    }

    private void addTerm(int start, int projection, double weight, double variate) {
        int index = start + SIGNED_SUMS + projection;
        if (stride == SIGNED_SUMS + PROJECTIONS) {
            addStable(index, weight * variate);
        } else {
            addProduct(index, weight, variate);
        }
    }

    private void addProduct(int index, double weight, double variate) {
        double product = weight * variate;
        addToLimbs(index, product);
        if (weight != 1) {
            addToLimbs(index, Math.fma(weight, variate, -product));
        }
    }

    private void addToLimbs(int index, double term) {
        for (int limb = 0; limb < shape.limbs() && term != 0; limb++, index += PROJECTIONS) {
            double before = stable(index);
            addStable(index, term);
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
    void mergeStable(int start, int column, double sum) {
        addToLimbs(start + SIGNED_SUMS + (column - SIGNED_SUMS) % PROJECTIONS, sum);
    }

    @Override
    public void merge(Sketch other) {
        super.merge(other);
        deleted += ((StableSketch) other).deleted;
    }

    @Override
    double noisyPart(int start) {
        double product = 1;
        double logarithm = 0;
        for (int projection = 0; projection < PROJECTIONS; projection++) {
            double sum = 0;
            for (int index = start + SIGNED_SUMS + projection; index < start + stride; index += PROJECTIONS) {
                sum += stable(index);
            }
            if (Math.abs(sum) < 0x1p200) {
                product *= Math.abs(sum);
            } else {
                logarithm += Math.log(Math.abs(sum));
            }
        }
        return shape.normaliser() * Math.exp((logarithm + Math.log(product)) * shape.p() / PROJECTIONS);
    }

    @Override
    double knownPart(int start, double first, double second, double lightRate) {
        return weigh(first) + weigh(second) + lightRate;
    }

    @Override
    double lightUnits(int start) {
        return 1;
    }

    @Override
    double exponent() {
        return shape.p();
    }

    /** Near p = 2, buckets of many light keys look like pairs, and a correction would add more bias than it took. */
    @Override
    double unseenPairs() {
        return 0;
    }

    @Override
    double totalWeight(double noisyParts) {
        return noisyParts;
    }

    @Override
    double fromParts(double parts) {
        return parts;
    }

    @Override
    public double estimate() {
        return isEmptied() ? 0 : super.estimate();
    }

    /** What rounding may have left behind of deleted rows. */
    @Override
    public double doubt() {
        double p = shape.p();
        return isEmptied() ? 0 : 16 * Math.pow(deleted, Math.max(1, p)) * Math.pow(2, -52 * shape.limbs() * p);
    }

    /** The signed sums are exact, so they show when every row was taken back. */
    private boolean isEmptied() {
        for (int start = 0; start < cells.length; start += stride) {
            if ((cells[start] | cells[start + 1] | cells[start + 2] | cells[start + 3]) != 0) {
                return false;
            }
        }
        return true;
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
