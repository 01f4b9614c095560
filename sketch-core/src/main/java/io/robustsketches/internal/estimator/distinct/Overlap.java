package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.estimator.Statistic;
import java.util.stream.IntStream;

/**
 * The values that two sketches of F_0 share, by maximum likelihood. |A| + |B| - |A ∪ B| would keep the errors of all
 * three estimates. A shared value occupies the same cell of both sketches, so their joint likelihood is more accurate.
 * The bounds are a likelihood-ratio interval.
 */
public final class Overlap {
    /** How far the log-likelihood falls at the bounds. */
    private static final double DROP = Statistic.DEVIATIONS * Statistic.DEVIATIONS / 2;

    private static final int SEARCH_STEPS = 40;

    private final int width;
    private final int[] first;
    private final int[] second;
    private final int[] both;
    /** Values for each cell, by each set's own sketch. */
    private final double firstLoad;

    private final double secondLoad;

    /** The shared part of the smaller set, from 0 to 1, and its bounds. */
    public record Share(double value, double lower, double upper) {}

    private Overlap(int[] firstCells, int[] secondCells) {
        width = firstCells.length;
        first = Levels.occupied(firstCells);
        second = Levels.occupied(secondCells);
        both = Levels.occupied(IntStream.range(0, width)
                .map(cell -> firstCells[cell] & secondCells[cell])
                .toArray());
        firstLoad = Levels.estimate(first, width) / width;
        secondLoad = Levels.estimate(second, width) / width;
    }

    /** Takes {@link LevelSketch#occupancy} bitmaps. */
    public static Share of(int[] first, int[] second) {
        return new Overlap(first, second).share();
    }

    private Share share() {
        double low = 0;
        double high = 1;
        for (int step = 0; step < SEARCH_STEPS; step++) {
            double middle = (low + high) / 2;
            double apart = (high - low) / 16;
            if (likelihood(middle - apart) < likelihood(middle + apart)) {
                low = middle - apart;
            } else {
                high = middle + apart;
            }
        }
        double best = low == 0 ? 0 : high == 1 ? 1 : (low + high) / 2;
        double least = likelihood(best) - DROP;
        return new Share(best, crossing(best, 0, least), crossing(best, 1, least));
    }

    /** Where the likelihood falls to a level, on the way from the best share to an end. */
    private double crossing(double inside, double outside, double level) {
        for (int step = 0; step < SEARCH_STEPS; step++) {
            double middle = (inside + outside) / 2;
            if (likelihood(middle) >= level) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        return outside;
    }

    /**
     * The log-likelihood. A cell gets independent Poisson numbers of values of the first set alone, the second alone,
     * and both.
     */
    private double likelihood(double share) {
        double shared = share * Math.min(firstLoad, secondLoad);
        double sum = 0;
        for (int level = 0; level < Levels.COUNT; level++) {
            double chance = Levels.chance(level);
            sum -= (width - first[level] - second[level] + both[level]) * (firstLoad + secondLoad - shared) * chance;
            if (first[level] + second[level] > 0) {
                double onlyFirst = -Math.expm1((shared - firstLoad) * chance);
                double onlySecond = -Math.expm1((shared - secondLoad) * chance);
                double anyShared = -Math.expm1(-shared * chance);
                sum += times(first[level] - both[level], Math.log(onlyFirst) - secondLoad * chance)
                        + times(second[level] - both[level], Math.log(onlySecond) - firstLoad * chance)
                        + times(both[level], Math.log(anyShared + (1 - anyShared) * onlyFirst * onlySecond));
            }
        }
        return sum;
    }

    private static double times(int cells, double logarithm) {
        return cells == 0 ? 0 : cells * logarithm;
    }
}
