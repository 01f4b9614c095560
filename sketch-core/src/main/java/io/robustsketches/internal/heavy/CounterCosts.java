package io.robustsketches.internal.heavy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * How much a counter's size speaks against a value of the target count being in it: the logarithm of the likelihood ratio,
 * counted from the sizes that speak most for it. By the Neyman-Pearson lemma, following the paths of least total cost finds
 * the most true values for a given number of wrong paths.
 *
 * <p>The ratio is the slope of the ROC curve, whose points are (P(|C| >= x), P(target + C >= x)) for a counter C drawn at
 * random. Its concave hull smooths the sample. So dense noise is forgiven by degrees, and a crowd of equal values just below
 * the target costs as much as empty counters.
 */
final class CounterCosts {
    /** Costs are whole numbers, in this many units for each factor of e. */
    private static final int UNITS = 4;

    /** A prefix has some 256 extensions. Counters this rare end most wrong paths, so the rarer ones need not cost less. */
    private static final double RARE = 1.0 / (3 * 256);

    private final MagnitudeHistogram noise;
    private final long target;
    private final byte[] costOfBin = new byte[MagnitudeHistogram.BINS];

    /** The point of the ROC curve for the sizes in a bin or above. */
    private record Point(int bin, double wrong, double right) {
        double slopeTo(Point next) {
            return (next.right - right) / (next.wrong - wrong);
        }
    }

    CounterCosts(MagnitudeHistogram noise, long target) {
        this.noise = noise;
        this.target = target;
        List<Point> hull = hull();
        double steepest = hull.get(0).slopeTo(hull.get(1));
        for (int index = 1; index < hull.size(); index++) {
            Point from = hull.get(index - 1);
            Point to = hull.get(index);
            long cost = Math.round(UNITS * Math.log(steepest / from.slopeTo(to)));
            Arrays.fill(costOfBin, to.bin(), from.bin(), (byte) Math.min(cost, Byte.MAX_VALUE));
        }
    }

    private List<Point> hull() {
        List<Point> hull = new ArrayList<>(List.of(new Point(MagnitudeHistogram.BINS, 0, 0)));
        for (int bin = MagnitudeHistogram.bin(target); bin >= 0; bin--) {
            double wrong = Math.max(RARE, noise.tail(bin));
            // Of the bins that add no counter, the lowest takes in the most true values.
            if (bin > 0 && Math.max(RARE, noise.tail(bin - 1)) == wrong) {
                continue;
            }
            double lost = bin == 0
                    ? 0
                    : noise.tail(MagnitudeHistogram.bin(target - MagnitudeHistogram.upperEdge(bin - 1))) / 2;
            Point point = new Point(bin, wrong, 1 - lost);
            while (hull.size() > 1
                    && hull.get(hull.size() - 2).slopeTo(hull.getLast())
                            <= hull.getLast().slopeTo(point)) {
                hull.removeLast();
            }
            hull.add(point);
        }
        return hull;
    }

    long target() {
        return target;
    }

    byte of(long counter) {
        return costOfBin[MagnitudeHistogram.bin(counter)];
    }

    /** The cost of a counter that another value has cancelled completely. No counter costs more. */
    int ofZero() {
        return costOfBin[0];
    }

    /** For each cost, the share of the counters that have it. */
    double[] shares() {
        double[] shares = new double[ofZero() + 1];
        for (int bin = 0; bin < MagnitudeHistogram.BINS; bin++) {
            shares[costOfBin[bin]] += noise.share(bin);
        }
        return shares;
    }

    /** For each allowance, a bound on the chance that some value with this count is still hidden after a complete pass. */
    double[] missChances(long count, int width) {
        double[] ofOne = new double[ofZero() + 1];
        for (int bin = 0; bin < MagnitudeHistogram.BINS; bin++) {
            ofOne[0] += noise.share(bin) / 2;
            ofOne[of(count - MagnitudeHistogram.upperEdge(bin))] += noise.share(bin) / 2;
        }
        double[] ofPath = {1};
        for (int repetition = 0; repetition < PrefixCounters.PREFIX_REPETITIONS; repetition++) {
            ofPath = convolve(ofPath, ofOne);
        }
        double mostHidden = Math.max(1, noise.tail(MagnitudeHistogram.bin(target)) * width);
        double[] chances = new double[ofPath.length];
        for (int allowance = chances.length - 2; allowance >= 0; allowance--) {
            chances[allowance] = chances[allowance + 1] + mostHidden * ofPath[allowance + 1];
        }
        return chances;
    }

    /** The distribution of the sum of two independent costs. */
    static double[] convolve(double[] first, double[] second) {
        double[] sum = new double[first.length + second.length - 1];
        for (int one = 0; one < first.length; one++) {
            for (int other = 0; other < second.length; other++) {
                sum[one + other] += first[one] * second[other];
            }
        }
        return sum;
    }
}
