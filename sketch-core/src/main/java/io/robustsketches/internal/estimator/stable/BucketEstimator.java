package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.WorkingMemory;

/**
 * Estimates a statistic as the sum of each bucket's part of it. The stable sums give an unbiased but noisy estimate of
 * a part. Where one or two values dominate a bucket, that noise would decide the answer. There, the signed sums reveal
 * their counts, and the estimate moves toward the part that those counts give: the further, the heavier they are.
 *
 * <p>Two values with counts a and b leave ±(a + b) or ±(a - b) in each of the four signed sums. In 14 of 16 cases both
 * magnitudes show. The other two cases look like a single value, so each visible pair subtracts 1/14 of the error that
 * those cases make.
 */
public abstract class BucketEstimator {
    /** Buckets are ranked in half octaves of a count, which is below 2^64. */
    protected static final int RANKS = 132;

    private static final double UNSEEN_PAIRS = 1.0 / 14;

    private final BucketSketch sketch;
    private final double dominance;
    private final double pairFactor;
    /** A bucket of at most this weight is left to its stable sums. */
    private double heavyWeight;

    /**
     * The signed sums are used once a value outweighs {@code dominance} average buckets. Three values look like two far
     * more often than two look like one, so a pair must be {@code pairFactor} times heavier still.
     */
    protected BucketEstimator(BucketSketch sketch, double dominance, double pairFactor) {
        this.sketch = sketch;
        this.dominance = dominance;
        this.pairFactor = pairFactor;
    }

    /** The bucket's part, from its stable sums. */
    protected abstract double noisyPart(int bucket);

    /** Adds a bucket to the averages that estimate the light values beside a heavy one. */
    protected abstract void learn(int bucket, double noisyPart, double leastSignedSum, double mostSignedSum);

    protected abstract void finishLearning();

    /** The bucket's part, if it holds these two counts, of which the second may be 0, and typical lighter values. */
    protected abstract double guessedPart(int bucket, double first, double second);

    /** Whether the second count is too large to be treated as a typical light value. */
    protected abstract boolean isPair(double first, double second);

    /** What the noise of a bucket is proportional to, if this is its largest count. */
    protected abstract double weight(int bucket, double first);

    /** The relative variance that lighter values give a weight. A guess that is too high is also trusted more, which is a bias. */
    protected abstract double weightVariance(double first);

    protected abstract double totalWeight(double parts);

    /** The statistic, from the sum of all parts. */
    protected abstract double fromParts(double parts);

    protected static int rank(double count) {
        return Math.clamp(Math.getExponent(count * count) + 4L, 0, RANKS - 1);
    }

    /** Computes the averages over buckets, and returns the sum of all parts. */
    protected final double sumParts() {
        WorkingMemory.reserve(2L * Double.BYTES * sketch.width());
        WorkingMemory.release(2L * Double.BYTES * sketch.width());
        double[] noisy = new double[sketch.width()];
        double[] largestWeights = new double[noisy.length];
        double parts = 0;
        for (int bucket = 0; bucket < noisy.length; bucket++) {
            long least = Long.MAX_VALUE;
            long most = Long.MIN_VALUE;
            for (int column = 0; column < BucketSketch.SIGNED_SUMS; column++) {
                long sum = sketch.counter(bucket, column);
                least = Math.min(least, sum);
                most = Math.max(most, sum);
            }
            largestWeights[bucket] = weight(bucket, Math.max((double) most, -(double) least));
            noisy[bucket] = noisyPart(bucket);
            learn(bucket, noisy[bucket], (double) least, (double) most);
            parts += noisy[bucket];
        }
        finishLearning();
        // A few very heavy values make the first total noisy, and with it the weight from which a bucket is heavy. So
        // the total is computed twice.
        for (int pass = 0; pass < 2; pass++) {
            double weight = dominance * totalWeight(parts) / noisy.length;
            if (pass > 0 && weight == heavyWeight) {
                break;
            }
            heavyWeight = weight;
            parts = 0;
            for (int bucket = 0; bucket < noisy.length; bucket++) {
                parts += largestWeights[bucket] <= weight ? noisy[bucket] : part(bucket, noisy[bucket]);
            }
        }
        return parts;
    }

    /** One bucket's part as it is now, by what {@link #sumParts} learnt. */
    protected final double part(int bucket) {
        return part(bucket, noisyPart(bucket));
    }

    private double part(int bucket, double noisy) {
        if (noisy == 0) {
            return 0;
        }
        double low = Double.POSITIVE_INFINITY;
        double high = 0;
        for (int column = 0; column < BucketSketch.SIGNED_SUMS; column++) {
            double magnitude = Math.abs((double) sketch.counter(bucket, column));
            low = Math.min(low, magnitude);
            high = Math.max(high, magnitude);
        }
        double highTrust = trust(bucket, high, 1);
        if (highTrust == 0 && trust(bucket, low, 1) == 0) {
            return noisy;
        }
        double first = (high + low) / 2;
        double second = (high - low) / 2;
        double guess = guessedPart(bucket, first, second);
        if (!isPair(first, second)) {
            double trust = trust(bucket, first, 1);
            return trust == 0 ? noisy : noisy + trust * (guess - noisy) - heavyWeight * weightVariance(first);
        }
        double unseen = highTrust * (guessedPart(bucket, high, 0) - guess)
                + trust(bucket, low, 1) * (guessedPart(bucket, low, 0) - guess);
        return noisy + trust(bucket, first, pairFactor) * (guess - noisy) - UNSEEN_PAIRS * unseen;
    }

    private double trust(int bucket, double first, double factor) {
        double weight = weight(bucket, first);
        return weight <= factor * heavyWeight ? 0 : 1 - factor * heavyWeight / weight;
    }
}
