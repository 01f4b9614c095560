package io.robustsketches.internal.estimator.second;

import io.robustsketches.internal.estimator.Statistic;
import java.util.Arrays;

/**
 * The inner product of two vectors a and b, from the three repetitions of their {@link CountSketch}es. Their mean has
 * the least variance, (F_2(a) * F_2(b) + &lt;a,b&gt;²) / (3 * width). But one collision of two heavy values can cause
 * an error above epsilon, and it hits two of three repetitions too often for the median. A collision leaves its
 * repetition with fewer heavy counters, so the mean gives such repetitions less weight. The constants of that weighting
 * are fitted to the study {@code accuracy}, and stored monitors depend on them.
 */
public final class InnerProduct {
    /**
     * A width is built for epsilon = sqrt(this / width): the variance times the squared deviations, which is 7.57 to two
     * decimals. Stored monitors depend on the rounding.
     */
    private static final double EPSILON_AT_WIDTH_ONE =
            Math.rint(100 * SecondMoment.VARIANCE * Statistic.DEVIATIONS * Statistic.DEVIATIONS) / 100;
    /** A counter is heavy from this part of epsilon × F_2 on. */
    private static final double HEAVY = 0.4;
    /** The logarithm of the weight that a repetition loses for each heavy counter that it lacks. */
    private static final double PENALTY = 1.5;
    /** A repetition this many epsilons from the median loses most of its weight, whatever its counters show. */
    private static final double OUTLIER = 3;

    private InnerProduct() {}

    /** A counter of a sketch, which may be scaled or mixed from others. Repetitions follow one another. */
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
        // All noise comes from two different values in one counter, so a value's product with itself is left out.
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

    /** Each repetition's weight, given each counter's share of F_2. */
    static double[] weights(int width, Counters shares) {
        double perShare = 1 / (HEAVY * epsilon(width));
        double[] heavy = new double[CountSketch.REPETITIONS];
        double lightNoise = 0;
        for (int repetition = 0; repetition < heavy.length; repetition++) {
            for (int index = repetition * width; index < (repetition + 1) * width; index++) {
                double part = shares.get(index) * perShare;
                heavy[repetition] += Math.min(1, part);
                // This fades out near the cap, so that no single row makes the weights jump.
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
