package io.robustsketches.internal.estimator.high;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An error bound for a {@link RootsOfUnitySketch}, from its own counters. All error comes from values that share a
 * cell. So this treats each cell as one value, and computes the error of hashing those values again. That overstates
 * the error where cells are crowded.
 */
final class CollisionBound {
    /** Squared magnitudes are binned by their exponent and two more bits: eight bins to a doubling of the count. */
    private static final int BIN_SHIFT = 50;

    private static final long FIRST_BIN = Double.doubleToLongBits(0.25) >>> BIN_SHIFT;
    private static final int BINS = 4 * 130;
    private static final double RISK = 0.01;
    private static final double NORMAL_99 = 2.58;
    private static final double BESIDE_WORST = 1.8;

    private final int p;
    private final int width;
    private final int[] cells = new int[BINS];
    private final double[] squares = new double[BINS];

    /**
     * All pairs of cells from two bins: the expected collisions, the largest error of one, and the variance of their
     * sum.
     */
    private record Pairs(double collisions, double worst, double variance) {}

    CollisionBound(int p, int width) {
        this.p = p;
        this.width = width;
    }

    void addCell(double squaredMagnitude) {
        long bin = Math.min(BINS - 1, (Double.doubleToRawLongBits(squaredMagnitude) >>> BIN_SHIFT) - FIRST_BIN);
        if (bin >= 0) {
            cells[(int) bin]++;
            squares[(int) bin] += squaredMagnitude;
        }
    }

    /**
     * Ignores the largest collisions up to a total probability of 1%. The rest is bounded as a normal error, or by its
     * largest.
     */
    double bound() {
        int[] used = IntStream.range(0, BINS).filter(bin -> cells[bin] > 0).toArray();
        List<Pairs> all = new ArrayList<>();
        for (int first = 0; first < used.length; first++) {
            for (int second = 0; second <= first; second++) {
                all.add(pairs(used[first], used[second]));
            }
        }
        all.sort(Comparator.comparingDouble(Pairs::worst).reversed());
        double risk = 0;
        double worst = 0;
        double variance = 0;
        for (Pairs pairs : all) {
            // Only a collision of nearly equal roots comes close to the largest error.
            risk += pairs.collisions() * 2 / p;
            if (risk > RISK) {
                worst = Math.max(worst, pairs.worst());
                variance += pairs.variance();
            }
        }
        double deviation = Math.sqrt(variance);
        return Math.max(NORMAL_99 * deviation, Math.hypot(worst, BESIDE_WORST * deviation));
    }

    private Pairs pairs(int first, int second) {
        double count =
                first == second ? cells[first] * (cells[first] - 1.0) / 2 : (double) cells[first] * cells[second];
        double larger = Math.sqrt(squares[first] / cells[first]);
        double ratio = Math.sqrt(squares[second] / cells[second]) / larger;
        double term = Math.pow(larger, p);
        double worst = 0;
        double variance = 0;
        for (int power = 1; power < p; power++) {
            term *= ratio * (p - power + 1) / power;
            worst += term;
            variance += term * term / 2;
        }
        // A light cell's angle is nearly continuous, so it seldom adds its largest error.
        return new Pairs(count / width, worst * (0.75 + 0.3 * ratio), variance * count / width);
    }
}
