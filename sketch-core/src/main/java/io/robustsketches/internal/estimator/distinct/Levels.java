package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Variances;

/**
 * Level sampling, the paper's balls and bins for F_0: a value falls into one cell, at level l with probability
 * 2^-(l+1). The paper reads one level. The maximum likelihood over all levels needs a quarter of the cells, and reaches
 * the Cramér-Rao bound of Pettie and Wang, "Information Theoretic Limits of Cardinality Estimation".
 */
final class Levels {
    static final int COUNT = 32;
    /**
     * A tracker's is the Cramér-Rao bound, 0.649² rounded up. A difference's is checked by {@code
     * DifferenceEstimatorTest}. Frozen by the stored format.
     */
    static final Variances VARIANCES = new Variances(0.43, 0.6);

    private Levels() {}

    /** A hash's level, from the bits just below those that choose the cell. */
    static int of(long hash) {
        return Integer.numberOfLeadingZeros((int) hash | 1);
    }

    /** How many cells are occupied at each level. */
    static int[] occupied(int[] cells) {
        int[] occupied = new int[COUNT];
        for (int cell : cells) {
            for (int bits = cell; bits != 0; bits &= bits - 1) {
                occupied[Integer.numberOfTrailingZeros(bits)]++;
            }
        }
        return occupied;
    }

    /** The most likely number of values, given how many cells of each level are occupied. */
    static double estimate(int[] occupied, int width) {
        double hits = 0;
        double emptyChance = 0;
        for (int level = 0; level < COUNT; level++) {
            hits += occupied[level];
            emptyChance += (width - occupied[level]) * chance(level);
        }
        if (hits == 0) {
            return 0;
        }
        if (emptyChance == 0) {
            throw new SketchException("Too many distinct values for this sketch: lower epsilon");
        }
        // The score is convex and falling, and this start is below its root, so Newton's steps only rise.
        double load = hits / (emptyChance + (width - emptyChance) / 2);
        double step;
        do {
            double score = -emptyChance;
            double slope = 0;
            for (int level = 0; level < COUNT; level++) {
                if (occupied[level] > 0) {
                    double chance = chance(level);
                    double term = chance / Math.expm1(load * chance);
                    score += occupied[level] * term;
                    slope += occupied[level] * term * (term + chance);
                }
            }
            step = score / slope;
            load += step;
        } while (step > 1e-9 * load);
        return load * width;
    }

    static double chance(int level) {
        return Math.scalb(1.0, -Math.min(level + 1, COUNT - 1));
    }
}
