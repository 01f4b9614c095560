package io.robustsketches.internal.estimator.stable;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The quantiles of {@code a(U) + k * ln(W)}, for uniform U, exponential W and a function that falls from a pole at 0.
 * That is the form which Chambers, Mallows and Stuck give to a skewed 1-stable variable, and to the logarithm of a
 * symmetric p-stable one. Stored sketches depend on every bit of the result, so all of this uses {@link StrictMath}.
 */
final class StableQuantiles implements DoubleUnaryOperator {
    /** Probabilities are handled as log-odds, in which both tails are nearly straight lines. */
    private static final double LOWEST_ODDS = -40;

    private static final double HIGHEST_ODDS = 10;
    /** Interpolating over this much of the log-odds is right to about 10^-4. */
    private static final double ODDS_STEP = 1.0 / 32;

    private static final double LOWEST_LOG = -40;
    private static final double HIGHEST_LOG = 4;
    private static final double LOG_STEP = 1.0 / 8;

    private final Curve angleOdds = new Curve();
    private final Curve quantiles = new Curve();
    private final double[] shifts;
    private final double[] chances;

    /** A function through points that are added with rising x. It is flat outside them. */
    private static final class Curve {
        private final DoubleArrayList xs = new DoubleArrayList();
        private final DoubleArrayList ys = new DoubleArrayList();

        void add(double x, double y) {
            if (xs.isEmpty() || x > xs.topDouble()) {
                xs.add(x);
                ys.add(y);
            }
        }

        double at(double x) {
            int found = Arrays.binarySearch(xs.elements(), 0, xs.size(), x);
            int right = Math.clamp(found < 0 ? -found - 1L : found, 1, xs.size() - 1);
            double part = (x - xs.getDouble(right - 1)) / (xs.getDouble(right) - xs.getDouble(right - 1));
            return ys.getDouble(right - 1) + Math.clamp(part, 0, 1) * (ys.getDouble(right) - ys.getDouble(right - 1));
        }
    }

    StableQuantiles(DoubleUnaryOperator angle, double factor) {
        for (double odds = 2 * HIGHEST_ODDS; odds >= 2 * LOWEST_ODDS; odds -= ODDS_STEP) {
            angleOdds.add(angle.applyAsDouble(chance(odds)), odds);
        }
        double[] logs = DoubleStream.iterate(LOWEST_LOG, log -> log <= HIGHEST_LOG, log -> log + LOG_STEP)
                .toArray();
        shifts = Arrays.stream(logs).map(log -> factor * log).toArray();
        chances = Arrays.stream(logs)
                .map(log -> LOG_STEP * StrictMath.exp(log - StrictMath.exp(log)))
                .toArray();
        double reach = Math.abs(factor) * HIGHEST_ODDS;
        double largest = angle.applyAsDouble(chance(LOWEST_ODDS)) + reach;
        double smallest = angle.applyAsDouble(chance(HIGHEST_ODDS)) - reach;
        trace(largest, oddsAbove(largest), smallest, oddsAbove(smallest));
    }

    /** The value that is exceeded with the given probability. */
    @Override
    public double applyAsDouble(double chance) {
        return quantiles.at(StrictMath.log(chance / (1 - chance)));
    }

    private void trace(double large, double largeOdds, double small, double smallOdds) {
        boolean needed = smallOdds > LOWEST_ODDS && largeOdds < HIGHEST_ODDS;
        if (needed && smallOdds - largeOdds > ODDS_STEP) {
            double middle = (large + small) / 2;
            double middleOdds = oddsAbove(middle);
            trace(large, largeOdds, middle, middleOdds);
            trace(middle, middleOdds, small, smallOdds);
        } else {
            quantiles.add(smallOdds, small);
        }
    }

    /** Integrates over ln(W) by the trapezoid rule. */
    private double oddsAbove(double value) {
        double above = 0;
        for (int node = 0; node < shifts.length; node++) {
            above += chances[node] * chance(angleOdds.at(value - shifts[node]));
        }
        return StrictMath.log(above / Math.max(0x1p-40, 1 - above));
    }

    private static double chance(double odds) {
        return 1 / (1 + StrictMath.exp(-odds));
    }
}
