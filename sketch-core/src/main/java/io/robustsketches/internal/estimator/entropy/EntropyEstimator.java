package io.robustsketches.internal.estimator.entropy;

import io.robustsketches.internal.estimator.stable.BucketEstimator;
import io.robustsketches.internal.estimator.stable.Variates;

/** Reads an {@link EntropySketch}. A bucket's part is the sum of {@code count * ln(count)} over its values. */
final class EntropyEstimator extends BucketEstimator {
    /**
     * -E[ln(mean of six exp(X))] for the skewed variate X. The study {@code constants} measures it. Stored monitors
     * depend on it.
     */
    private static final double LOG_MEAN_BIAS = 0.2857;
    /** A second count below this part of the first may be the noise of many light values. */
    private static final double LEAST_SECOND = 0.25;

    private final EntropySketch sketch;

    /** By the rank of a bucket's rows: the number of such buckets, and the sum of their parts divided by their rows. */
    private final int[] buckets = new int[RANKS];

    private final double[] rates = new double[RANKS];

    EntropyEstimator(EntropySketch sketch, double dominance) {
        super(sketch, dominance, 4);
        this.sketch = sketch;
    }

    @Override
    protected double noisyPart(int bucket) {
        double rows = sketch.rows(bucket);
        if (rows <= 1) {
            return 0;
        }
        double largest = Double.NEGATIVE_INFINITY;
        for (int projection = 0; projection < EntropySketch.PROJECTIONS; projection++) {
            largest = Math.max(largest, sketch.projection(bucket, projection));
        }
        double unit = 1 / (Variates.SKEWED_SCALE * rows);
        double sum = 0;
        for (int projection = 0; projection < EntropySketch.PROJECTIONS; projection++) {
            sum += Math.exp((sketch.projection(bucket, projection) - largest) * unit);
        }
        return rows * (Math.log(rows * sum / EntropySketch.PROJECTIONS) + largest * unit + LOG_MEAN_BIAS);
    }

    @Override
    protected void learn(int bucket, double noisyPart, double leastSignedSum, double mostSignedSum) {
        double rows = sketch.rows(bucket);
        if (rows > 0) {
            buckets[rank(rows)]++;
            rates[rank(rows)] += noisyPart / rows;
        }
    }

    @Override
    protected void finishLearning() {}

    @Override
    protected double guessedPart(int bucket, double first, double second) {
        double rest = sketch.rows(bucket) - first;
        return term(first) + (isPair(first, second) ? term(second) + price(rest - second, 0) : price(rest, second));
    }

    /**
     * The sum of count * ln(count) over the rows beside a heavy value. It is the mean of the buckets with as many rows.
     * A prior counts as one more such bucket: the second value if that explains most of the rows, and else two equal
     * values.
     */
    private double price(double rows, double second) {
        if (rows <= 1) {
            return 0;
        }
        double presumed = second >= rows / 2 ? term(second) + term(rows - second) : 2 * term(rows / 2);
        return (rows * rates[rank(rows)] + presumed) / (buckets[rank(rows)] + 1);
    }

    private static double term(double count) {
        return count <= 1 ? 0 : count * Math.log(count);
    }

    @Override
    protected boolean isPair(double first, double second) {
        return second > LEAST_SECOND * first;
    }

    @Override
    protected double weight(int bucket, double first) {
        return sketch.rows(bucket);
    }

    @Override
    protected double weightVariance(double first) {
        return 0;
    }

    @Override
    protected double totalWeight(double parts) {
        return sketch.rows();
    }

    @Override
    protected double fromParts(double parts) {
        double rows = sketch.rows();
        return rows == 0 ? 0 : (Math.log(rows) - parts / rows) / Math.log(2);
    }
}
