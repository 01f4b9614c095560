package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.WorkingMemory;

/**
 * Sums the parts of a {@link BucketSketch}'s buckets. The stable sums give each an unbiased but noisy estimate. Where one
 * or two keys dominate a bucket, that noise would decide the answer; there the signed sums show their counts, and the
 * reading leans on a guess from those, the more so the heavier they are.
 *
 * <p>Two keys of counts a and b leave a + b or a - b in each signed sum, and in 14 of 16 cases both show. The two other
 * cases pass for a single key, so each pair that shows takes back a fourteenth of what those would get wrong.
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

    /** A key must outweigh {@code dominance} average buckets before the signed sums count. Three keys pass for two far more often than two for one, so a pair must be {@code pairFactor} times heavier still. */
    protected BucketEstimator(BucketSketch sketch, double dominance, double pairFactor) {
        this.sketch = sketch;
        this.dominance = dominance;
        this.pairFactor = pairFactor;
    }

    /** The bucket's part, from its stable sums. */
    protected abstract double noisyPart(int bucket);

    /** Learns from a bucket what the keys that hide behind heavy ones are like. */
    protected abstract void learn(int bucket, double noisyPart);

    protected abstract void finishLearning();

    /** The bucket's part, if it holds these two counts, of which the second may be 0, and typical lighter keys. */
    protected abstract double guessedPart(int bucket, double first, double second);

    /** Whether the second count is too large to be priced as a typical lighter key. */
    protected abstract boolean isPair(double first, double second);

    /** What the noise of a bucket is proportional to, if this is its largest count. */
    protected abstract double weight(int bucket, double first);

    /** The relative variance that lighter keys give a weight. A guess that is too high is also trusted more, which is a bias. */
    protected abstract double weightVariance(double first);

    protected abstract double totalWeight(double parts);

    /** The statistic, from the sum of all parts. */
    protected abstract double fromParts(double parts);

    protected static int rank(double count) {
        return Math.clamp(Math.getExponent(count * count) + 4L, 0, RANKS - 1);
    }

    /** Learns what is typical, and returns the sum of all parts. */
    protected final double sumParts() {
        WorkingMemory.reserve((long) Double.BYTES * sketch.width());
        WorkingMemory.release((long) Double.BYTES * sketch.width());
        double[] noisy = new double[sketch.width()];
        double parts = 0;
        for (int bucket = 0; bucket < noisy.length; bucket++) {
            noisy[bucket] = noisyPart(bucket);
            learn(bucket, noisy[bucket]);
            parts += noisy[bucket];
        }
        finishLearning();
        // A few giants make the first total noisy, and with it the bar that is to shut their noise out.
        for (int pass = 0; pass < 2; pass++) {
            double weight = dominance * totalWeight(parts) / noisy.length;
            if (pass > 0 && weight == heavyWeight) {
                break;
            }
            heavyWeight = weight;
            parts = 0;
            for (int bucket = 0; bucket < noisy.length; bucket++) {
                parts += part(bucket, noisy[bucket]);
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
