package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.Memo;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * F_p from five p-stable sums. It is the geometric mean of Li, "Estimators and Tail Bounds for Dimension Reduction in
 * l_α Using Stable Random Projections", with a weight for each order statistic. Small sums tell most for small p, and
 * larger ones near p = 2. Its relative variance is from 0.34 to 0.67, which is half to four fifths of the unweighted
 * mean's.
 */
final class OrderedMean {
    /**
     * For p = 0, 0.5, 1, 1.5 and near 2: the weights with the least variance, smallest sum first. The study {@code
     * constants} measures them and their variances, the last at p = 1.9. Stored monitors depend on both.
     */
    private static final double[][] WEIGHTS = {
        {0.54, 0.24, 0.14, 0.07, 0.01},
        {0.41, 0.31, 0.17, 0.09, 0.02},
        {0.17, 0.41, 0.28, 0.12, 0.02},
        {0.04, 0.26, 0.42, 0.26, 0.02},
        {0.01, 0.09, 0.28, 0.48, 0.14}
    };
    /** The relative variance with those weights. */
    private static final double[] VARIANCES = {0.34, 0.42, 0.58, 0.67, 0.58};

    private static final Memo<Double, OrderedMean> KNOWN = new Memo<>();

    private final double[] exponents = new double[StableSketch.PROJECTIONS];
    private final double normaliser;

    private OrderedMean(double p) {
        Arrays.setAll(exponents, order -> p * interpolate(p, node -> WEIGHTS[node][order]));
        normaliser = 1 / meanForOneRow(Variates.symmetric(p));
    }

    static OrderedMean of(double p) {
        return KNOWN.get(p, () -> new OrderedMean(p));
    }

    static double variance(double p) {
        return interpolate(p, node -> VARIANCES[node]);
    }

    private static double interpolate(double p, IntToDoubleFunction table) {
        int node = (int) (2 * p);
        return table.applyAsDouble(node) + (2 * p - node) * (table.applyAsDouble(node + 1) - table.applyAsDouble(node));
    }

    /** Integrates over five draws in rising order. Entry k is the integral over the k smallest, up to this magnitude. */
    private double meanForOneRow(Variates variates) {
        double[] integrals = new double[exponents.length + 1];
        integrals[0] = 1;
        variates.forEachRising((magnitude, chance) -> {
            for (int drawn = exponents.length; drawn > 0; drawn--) {
                // The largest few of the draws may all fall into this cell of the table.
                double here = 1;
                for (int ties = 1; ties <= drawn; ties++) {
                    here *= (drawn - ties + 1.0) / ties * chance * Math.pow(magnitude, exponents[drawn - ties]);
                    integrals[drawn] += here * integrals[drawn - ties];
                }
            }
        });
        return integrals[exponents.length];
    }

    /** F_p of the values behind these magnitudes, which it reorders. */
    double estimate(double[] magnitudes) {
        Arrays.sort(magnitudes);
        double larger = magnitudes[magnitudes.length - 1];
        if (larger == 0) {
            return 0;
        }
        double logarithm = 0;
        for (int order = magnitudes.length - 1; order >= 0; order--) {
            // Two draws from a table can cancel exactly, as continuous ones never would.
            larger = magnitudes[order] == 0 ? larger : magnitudes[order];
            logarithm += exponents[order] * Math.log(larger);
        }
        return normaliser * Math.exp(logarithm);
    }
}
