package io.robustsketches.internal.estimator.stable;

/** Reads a {@link StableSketch}. A bucket's part is the sum of {@code count^p} over its values. */
final class StableEstimator extends BucketEstimator {
    /** Values this many ranks below a bucket's largest are treated as typical light values. */
    private static final int LIGHT_RANKS = 3;

    /**
     * Three equal values look like one with probability (3/4)^4, which hides two. They share a bucket with probability
     * load² / 6.
     */
    private static final double HIDDEN_BY_TRIPLES = 2 * (Math.rint(1000 * Math.pow(0.75, 4)) / 1000) / 6;

    private final StableSketch sketch;
    private final OrderedMean mean;
    private final double p;
    private final double[] sums = new double[StableSketch.PROJECTIONS];

    /**
     * Means over the buckets up to each rank, which stand for the light values beside a heavy one. Half the range of
     * their signed sums would be taken for a second value, and the middle of that range would shift the first. The rest
     * of their part would be hidden.
     */
    private final double[] hidden = new double[RANKS];

    private final double[] squaredShifts = new double[RANKS];
    private final int[] buckets = new int[RANKS];

    StableEstimator(StableSketch sketch, double p, double dominance) {
        super(sketch, dominance, 2 + p);
        this.sketch = sketch;
        this.mean = OrderedMean.of(p);
        this.p = p;
    }

    @Override
    protected double noisyPart(int bucket) {
        for (int projection = 0; projection < sums.length; projection++) {
            sums[projection] = Math.abs(sketch.projection(bucket, projection));
        }
        return mean.estimate(sums);
    }

    @Override
    protected void learn(int bucket, double noisyPart, double least, double most) {
        int rank = rank(Math.max(most, -least));
        buckets[rank]++;
        hidden[rank] += noisyPart - power((most - least) / 2);
        squaredShifts[rank] += (most + least) * (most + least) / 4;
    }

    @Override
    protected void finishLearning() {
        double hiddenSoFar = 0;
        double shiftsSoFar = 0;

        for (int rank = 0; rank < RANKS; rank++) {
            hiddenSoFar += hidden[rank];
            shiftsSoFar += squaredShifts[rank];
            buckets[rank] += rank == 0 ? 0 : buckets[rank - 1];
            hidden[rank] = hiddenSoFar / Math.max(1, buckets[rank]);
            squaredShifts[rank] = shiftsSoFar / Math.max(1, buckets[rank]);
        }
    }

    @Override
    protected double guessedPart(int bucket, double first, double second) {
        if (first == 0) {
            return 0;
        }
        int light = lightRank(first);
        double curvature = p * (p - 1) / 2 * squaredShifts[light] / (first * first);
        double load = Math.min(1, (buckets[rank(first)] - buckets[light]) / (buckets[light] + 1.0));
        // From p = 1 on, triples that look like pairs cancel this bias.
        double triples = Math.max(0, 1 - p) * HIDDEN_BY_TRIPLES * load * load;
        return power(first) * (1 - curvature + triples) + power(second) + hidden[light];
    }

    @Override
    protected boolean isPair(double first, double second) {
        return rank(second) > lightRank(first);
    }

    private static int lightRank(double first) {
        return Math.max(0, rank(first) - LIGHT_RANKS);
    }

    @Override
    protected double weight(int bucket, double first) {
        return power(first);
    }

    @Override
    protected double weightVariance(double first) {
        return p * p * squaredShifts[lightRank(first)] / (first * first);
    }

    private double power(double count) {
        return count == 0 || count == 1 ? count : Math.pow(count, p);
    }

    @Override
    protected double totalWeight(double parts) {
        return parts;
    }

    @Override
    protected double fromParts(double parts) {
        return parts;
    }
}
