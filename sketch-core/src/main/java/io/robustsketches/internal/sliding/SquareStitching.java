package io.robustsketches.internal.sliding;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.second.CountSketch;
import io.robustsketches.internal.estimator.second.InnerProduct;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * {@link Stitching} for F_2. A burst that was dealt over many states is light in each, and its square grows when they
 * merge, so a wide block on the edge may hold far more than its share. But these counters are linear, and can be split:
 * each wide suffix takes as much of every heavy counter on the edge as the next finer level shows to be inside, and one
 * common share of the light ones. The narrow differences then stay light, and their noise can be told from the counters.
 */
final class SquareStitching {
    /**
     * A wide counter is heavy if its square is this many times the 7/8 quantile of the narrow ones' squares: about
     * three standard deviations.
     */
    private static final double HEAVY = 4;

    private static final int REPETITIONS = CountSketch.REPETITIONS;

    /** A level's counters, and the two arrays of that length that are derived from them. */
    private static final int COPIES = 3;

    private SquareStitching() {}

    static Stitching.Stitched stitch(EdgeLevels levels) {
        int finest = levels.count() - 1;
        double[] suffix = counters(levels.inside(finest));
        double edgeChange = change(suffix, onEdge(levels, finest)).value();
        double value = 0;
        double variance = 0;
        for (int level = finest - 1; level >= 0; level--) {
            double[] wider = counters(levels.inside(level));
            takeInsidePart(wider, onEdge(levels, level), suffix);
            double[] pivot = fold(wider, suffix.length);
            InnerProduct.Product difference = change(pivot, minus(suffix, pivot));
            value += difference.value();
            variance += difference.variance();
            suffix = wider;
        }
        InnerProduct.Product tracker = change(new double[suffix.length], suffix);
        return new Stitching.Stitched(value + tracker.value(), Math.sqrt(variance + tracker.variance()), edgeChange);
    }

    private static InnerProduct.Product change(double[] base, double[] added) {
        return InnerProduct.of(
                base.length / REPETITIONS, index -> added[index], index -> 2 * base[index] + added[index]);
    }

    /** Adds to a wide suffix the part of the blocks on its edge that brings it closest to the narrow suffix. */
    private static void takeInsidePart(double[] suffix, double[] onEdge, double[] narrowSuffix) {
        int fold = suffix.length / narrowSuffix.length;
        double[] wanted = minus(narrowSuffix, fold(suffix, narrowSuffix.length));
        double[] offered = fold(onEdge, narrowSuffix.length);
        double cutoff = HEAVY
                * Arrays.stream(offered)
                        .map(counter -> counter * counter)
                        .sorted()
                        .toArray()[offered.length * 7 / 8];
        double[] heavy = Arrays.stream(onEdge)
                .map(counter -> counter * counter > cutoff ? counter * counter : 0)
                .toArray();
        double[] heavyInCell = fold(heavy, narrowSuffix.length);
        double agreement = 0;
        double squares = 0;
        for (int cell = 0; cell < offered.length; cell++) {
            // Least squares, with the weight of a heavy cell capped at that of a light one. Heavy cells cannot be left
            // out, since with few values all are heavy.
            double weight = Math.min(1, Math.max(1, cutoff) / (offered[cell] * offered[cell]));
            agreement += weight * wanted[cell] * offered[cell];
            squares += weight * offered[cell] * offered[cell];
        }
        double share = squares == 0 ? 0.5 : Math.clamp(agreement / squares, 0, 1);
        for (int index = 0; index < suffix.length; index++) {
            int cell = index / fold;
            double part = share * onEdge[index];
            if (heavy[index] > 0) {
                part += (wanted[cell] - share * offered[cell]) * heavy[index] / heavyInCell[cell];
            }
            suffix[index] += Math.clamp(part, Math.min(0, onEdge[index]), Math.max(0, onEdge[index]));
        }
    }

    private static double[] onEdge(EdgeLevels levels, int level) {
        Sketch sum = levels.empty(level);
        levels.addOnEdge(level, sum);
        return counters(sum);
    }

    private static double[] counters(Sketch sketch) {
        WorkingMemory.reserve((long) COPIES * Double.BYTES * REPETITIONS * sketch.width());
        return IntStream.range(0, REPETITIONS * sketch.width())
                .mapToDouble(((CountSketch) sketch)::counter)
                .toArray();
    }

    private static double[] fold(double[] wide, int length) {
        double[] narrow = new double[length];
        int fold = wide.length / length;
        for (int index = 0; index < wide.length; index++) {
            narrow[index / fold] += wide[index];
        }
        return narrow;
    }

    private static double[] minus(double[] first, double[] second) {
        return IntStream.range(0, first.length)
                .mapToDouble(index -> first[index] - second[index])
                .toArray();
    }
}
