package io.robustsketches.internal.estimator.second;

import java.util.Arrays;

/**
 * The inner product of two vectors, from the three rows of their {@link CountSketch}es. The mean of the rows has the least
 * variance, but one meeting of two heavy keys can be worth more than epsilon, and it happens in two rows too often for the
 * median. Such a meeting shows: it leaves its row with fewer heavy counters. So the mean is weighted against those rows.
 */
public final class InnerProduct {
    /** The epsilon that a width is built for is the root of this over the width. */
    private static final double EPSILON_AT_WIDTH_ONE = 7.57;
    /** A counter is heavy from this part of epsilon × F_2 on. */
    private static final double HEAVY = 0.4;
    /** The logarithm of the weight that a row loses for each heavy counter that it lacks. */
    private static final double PENALTY = 1.5;
    /** A row this many epsilons from the median is fading out, whatever its counters show. */
    private static final double OUTLIER = 3;

    private InnerProduct() {}

    /** A counter of a sketch, which may be scaled or mixed from others. Rows follow one another. */
    @FunctionalInterface
    public interface Counters {
        double get(int index);
    }

    /** An estimate, and the variance that the counters suggest for it. */
    public record Product(double value, double variance) {}

    public static Product of(int width, Counters first, Counters second) {
        double[] products = products(width, first, second);
        double firstSquares = median(products(width, first, first));
        double secondSquares = median(products(width, second, second));
        if (firstSquares == 0 || secondSquares == 0) {
            return new Product(median(products), 0);
        }
        double[] weights = weights(
                width,
                index -> (square(first.get(index)) / firstSquares + square(second.get(index)) / secondSquares) / 2);
        double value = combine(products, weights, Math.sqrt(firstSquares * secondSquares) * epsilon(width));
        // All noise comes from two different keys in one counter, so a key's product with itself is left out.
        double own = median(products(width, index -> square(first.get(index)), index -> square(second.get(index))));
        return new Product(
                value,
                Math.max(0, firstSquares * secondSquares + value * value - 2 * own)
                        / (CountSketch.REPETITIONS * width));
    }

    private static double[] products(int width, Counters first, Counters second) {
        double[] products = new double[CountSketch.REPETITIONS];
        for (int repetition = 0; repetition < products.length; repetition++) {
            double sum = 0;
            for (int index = repetition * width; index < (repetition + 1) * width; index++) {
                sum += first.get(index) * second.get(index);
            }
            products[repetition] = sum;
        }
        return products;
    }

    static double epsilon(int width) {
        return Math.sqrt(EPSILON_AT_WIDTH_ONE / width);
    }

    /** Each row's weight, given each counter's share of F_2. */
    static double[] weights(int width, Counters shares) {
        double perShare = 1 / (HEAVY * epsilon(width));
        double[] heavy = new double[CountSketch.REPETITIONS];
        double lightNoise = 0;
        for (int repetition = 0; repetition < heavy.length; repetition++) {
            for (int index = repetition * width; index < (repetition + 1) * width; index++) {
                double part = shares.get(index) * perShare;
                heavy[repetition] += Math.min(1, part);
                // It fades out toward the cap, so that no single row makes the weights jump.
                lightNoise += part < 1 ? part * part * (1 - part * part * part * part) : 0;
            }
        }
        // Light counters make the tally of heavy ones noisy, and the weights then stay even.
        double penalty = PENALTY / (1 + lightNoise + lightNoise * lightNoise / 2);
        double most = Math.max(heavy[0], Math.max(heavy[1], heavy[2]));
        return Arrays.stream(heavy).map(own -> Math.exp(penalty * (own - most))).toArray();
    }

    /** The weighted mean of three readings, whose errors should stay within the tolerance. */
    static double combine(double[] readings, double[] weights, double tolerance) {
        double median = median(readings);
        double reach = 1 / (OUTLIER * tolerance);
        double shift = 0;
        double total = 0;
        for (int repetition = 0; repetition < readings.length && tolerance > 0; repetition++) {
            double distance = square(square((readings[repetition] - median) * reach));
            double weight = weights[repetition] / square(1 + distance);
            shift += weight * (readings[repetition] - median);
            total += weight;
        }
        return total == 0 ? median : median + shift / total;
    }

    static double median(double[] three) {
        return Math.max(Math.min(three[0], three[1]), Math.min(Math.max(three[0], three[1]), three[2]));
    }

    private static double square(double value) {
        return value * value;
    }
}
