package io.robustsketches.internal.estimator;

import io.robustsketches.SketchException;
import io.robustsketches.internal.exact.Terms;
import io.robustsketches.internal.format.ByteReader;
import java.util.stream.IntStream;

/**
 * What the frameworks need to know of a statistic: how to make its sketch, and how wide. Errors are relative for
 * moments, and in bits for entropy.
 *
 * @param p the moment, or 1 for entropy
 * @param heapBytesPerCell memory for each unit of width
 * @param storedBytesPerCell what the same typically takes once packed
 */
public record Statistic(
        double p, boolean isEntropy, Sizing sizing, int heapBytesPerCell, int storedBytesPerCell, Factory factory)
        implements Terms {
    /** Standard deviations within epsilon: 2.58 for 99 in 100, and the rest for tails heavier than normal. */
    public static final double DEVIATIONS = 2.9;

    /** A row's variances are 2 and 4, and the median of three rows has 0.45 of that. */
    public static final Statistic SECOND_MOMENT =
            new Statistic(2, false, new Variances(0.9, 1.8), CountSketch.ROWS * Long.BYTES, 4, CountSketch::new);

    private static final int MIN_WIDTH = 16;
    private static final int SMALL_COUNTS = 1 << 12;
    private static final double[] ENTROPY_TERMS = IntStream.range(0, SMALL_COUNTS)
            .mapToDouble(count -> count == 0 ? 0 : count * Math.log(count))
            .toArray();

    /** Makes an empty sketch. Sketches with different salts are independent. */
    @FunctionalInterface
    public interface Factory {
        Sketch create(int width, long salt);
    }

    /** The width at which an estimate has a given standard deviation, on the hardest streams. */
    public interface Sizing {
        double tracker(double deviation);

        /** For the change caused by a piece of the stream whose own statistic is {@code share} of the whole's. */
        double difference(double deviation, double share);
    }

    /** Variances at width 1: a tracker's, and a difference's over its share. */
    record Variances(double ofTracker, double ofDifference) implements Sizing {
        @Override
        public double tracker(double deviation) {
            return ofTracker / (deviation * deviation);
        }

        @Override
        public double difference(double deviation, double share) {
            return ofDifference * share / (deviation * deviation);
        }
    }

    /** Epsilon bounds the estimators' bias here; their variance is a matter of width. */
    public static Statistic moment(double p, double epsilon, boolean deletions, long maxDistinct) {
        if (p == 0) {
            return deletions ? LinearDistinctSketch.STATISTIC : DistinctSketch.STATISTIC;
        }
        if (p == 1 && !deletions) {
            return RowCount.STATISTIC;
        }
        if (p == 2) {
            return SECOND_MOMENT;
        }
        return p < 2 ? StableSketch.statistic(p, epsilon) : RootsOfUnitySketch.statistic((int) p, maxDistinct);
    }

    public static Statistic entropy(double epsilon) {
        return EntropySketch.statistic(epsilon);
    }

    public Sketch create(int width, long salt) {
        return factory.create(width, salt);
    }

    public Sketch read(int width, long salt, ByteReader in) {
        // The sketch for F_0 with deletions starts empty, and checks each level as it reads it.
        in.requirePacked(equals(LinearDistinctSketch.STATISTIC) ? 0 : heapBytes(width) / Long.BYTES);
        Sketch sketch = create(width, salt);
        sketch.read(in);
        return sketch;
    }

    /** Rounds a wanted width to one that can be built. Callers check the bytes before they build it. */
    public static int toWidth(double wanted) {
        return (int) Math.clamp(Math.ceil(wanted), MIN_WIDTH, 1 << 30);
    }

    public long heapBytes(long width) {
        return width * heapBytesPerCell;
    }

    /** Whether the width that keeps the promise depends on the data, so that {@link Sketch#doubt} has the last word. */
    public boolean dependsOnData() {
        return p > 2;
    }

    /** What epsilon is a share of, when the statistic has this value. */
    public double scale(double value) {
        return isEntropy ? 1 : value;
    }

    /** Fails unless a sketch's own doubt fits in the given share of its estimate. */
    public void checkDoubt(double estimate, double doubt, double allowed) {
        if (!(doubt <= allowed * Math.max(0, scale(estimate)))) {
            throw new SketchException(
                    dependsOnData()
                            ? "The sketch is too noisy on these values to keep F_" + (int) p
                                    + " within epsilon: raise max_distinct or epsilon (a monitor has only epsilon)"
                            : "Deletions cancelled so much that rounding could exceed epsilon: "
                                    + "sum the weights of each value first");
        }
    }

    /** One value's part of the exact sum. */
    @Override
    public double term(long count) {
        double magnitude = Math.abs((double) count);
        if (isEntropy) {
            return magnitude < SMALL_COUNTS ? ENTROPY_TERMS[(int) magnitude] : magnitude * Math.log(magnitude);
        }
        if (p == 2) {
            return magnitude * magnitude;
        }
        return magnitude <= 1 ? magnitude : Math.pow(magnitude, p);
    }

    /** The statistic, from the sum of all {@link #term}s. */
    @Override
    public double fromTerms(double sum, long rows) {
        if (!isEntropy) {
            return sum;
        }
        return rows == 0 ? 0 : Math.max(0, (term(rows) - sum) / (double) rows / Math.log(2));
    }

    /** What so many rows allow: from all of one value to all distinct. */
    public Range possible(double rows) {
        return possibleChange(0, rows);
    }

    /** What deletions allow, if the weights' magnitudes add up to this. */
    public Range possibleAfterDeletions(double gross) {
        return new Range(0, possible(gross).upper());
    }

    /** By how much the statistic of some rows can change when more are added. */
    public Range possibleChange(double rows, double added) {
        if (added == 0) {
            return new Range(0, 0);
        }
        if (!isEntropy) {
            return Range.between(
                    added,
                    rows == 0 ? Math.pow(added, p) : Math.pow(rows, p) * Math.expm1(p * Math.log1p(added / rows)));
        }
        // By concavity, the whole has at least the parts' weighted mean, and at most that and the entropy of their
        // shares.
        double all = rows + added;
        double distinctAfterOne = Math.log(all) - rows / all * Math.log(Math.max(1, rows));
        return new Range(rows == 0 ? 0 : -added / all * Math.log(rows) / Math.log(2), distinctAfterOne / Math.log(2));
    }
}
