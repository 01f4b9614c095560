package io.robustsketches.internal.estimator;

import io.robustsketches.SketchException;
import io.robustsketches.internal.exact.SumOfTerms;
import io.robustsketches.internal.format.ByteReader;

/**
 * All that the summaries and frameworks need to know of a statistic. Errors are relative for a moment, and in bits for
 * entropy. Whatever goes into a width is part of the stored format.
 */
public interface Statistic extends SumOfTerms {
    /**
     * Standard deviations within epsilon: 2.58 for 99 in 100, and the rest for tails heavier than normal. Frozen by the
     * stored format.
     */
    double DEVIATIONS = 2.9;

    int MIN_WIDTH = 16;

    /** What the robust framework counts its steps by. */
    enum Clock {
        /** The statistic, which only grows. */
        VALUE,
        /** The rows, because the statistic also falls. */
        ROWS,
        /** Nothing: the statistic is the number of rows, and gives no randomness away. */
        NONE
    }

    /** An empty sketch. Sketches with different salts are independent. */
    Sketch create(int width, long salt);

    default Sketch read(int width, long salt, ByteReader in) {
        in.requirePacked(heapBytes(width) / Long.BYTES);
        Sketch sketch = create(width, salt);
        sketch.read(in);
        return sketch;
    }

    /** The oldest version of the stored format that can hold its sketches. */
    default int formatVersion() {
        return 1;
    }

    Sizing sizing();

    /**
     * A tighter sizing, by the variances that the study {@code accuracy} measures. It sets the widths of stored
     * monitors, so it is part of the stored format, and must not be retuned.
     */
    default Sizing measuredSizing() {
        return sizing();
    }

    /** The memory that plans allow for each unit of width. Counters that stay small take half. */
    int heapBytesPerCell();

    /** What the same typically takes once packed. */
    int storedBytesPerCell();

    default long heapBytes(long width) {
        return width * heapBytesPerCell();
    }

    /** Rounds a wanted width to one that can be built. Callers check the bytes before they build it. */
    static int toWidth(double wanted) {
        return (int) Math.clamp(Math.ceil(wanted), MIN_WIDTH, 1 << 30);
    }

    /**
     * Whether the width that epsilon needs depends on the data, so that {@link Sketch#errorBound} decides if a sketch
     * answers.
     */
    default boolean dependsOnData() {
        return false;
    }

    /** Fails unless a sketch's error bound is at most the allowed share of its estimate. */
    default void checkErrorBound(double estimate, double errorBound, double allowed) {
        if (!(errorBound <= allowed * Math.max(0, scale(estimate)))) {
            throw new SketchException(tooNoisyMessage());
        }
    }

    default String tooNoisyMessage() {
        return "Negative weights cancel nearly all positive ones, so rounding errors could exceed epsilon: sum the weights of each value first, with GROUP BY";
    }

    /** What epsilon is a share of, when the statistic has this value. */
    double scale(double value);

    /** The true values from which this estimate is within epsilon. */
    Range promised(double estimate, double epsilon);

    /** By how much the statistic of some rows can change when more are added. */
    Range possibleChange(double rows, double added);

    /**
     * By how much the statistic can change when rows are added whose own statistic is known.
     *
     * @param base bounds on the statistic of the earlier rows
     * @param share the added rows' share of all rows
     * @param anyDeleted whether either side has negative weights
     */
    Range possibleChange(Range base, double added, double share, boolean anyDeleted);

    /** The range of the statistic over so many rows, between all of one value and all distinct. */
    default Range possible(double rows) {
        return possibleChange(0, rows);
    }

    /** The range of the statistic after deletions, for this total absolute weight. */
    default Range possibleAfterDeletions(double totalWeight) {
        return new Range(0, possible(totalWeight).upper());
    }

    Clock clock();

    /** By what factor the clock may grow while one answer stays within this error. */
    double stepGrowth(double error);

    /** After how many doublings of the clock it costs at most this error to have missed all rows so far. */
    int doublingsToForget(double error);

    /** Whether its sketches can {@link Sketch#widen}. */
    default boolean canWiden() {
        return false;
    }

    /**
     * Whether it is F_0, whose sketches are levels of occupied cells. A value that stays present then adds no noise, and a
     * sliding window needs only a sample of its values.
     */
    default boolean countsDistinctValues() {
        return false;
    }

    /** Whether it is F_2, whose sketch is a CountSketch: its counters also give inner products, and can be split. */
    default boolean isSquaredNorm() {
        return false;
    }

    /** Whether it is entropy, whose sketches also give the Jensen-Shannon divergence. */
    default boolean isEntropy() {
        return false;
    }

    /** The share of the finest blocks of a sliding window, by the statistic's smoothness. */
    double finestShare(double epsilon);

    /** The rule of the paper's MergeSW: whether a block has at most this share of what follows it. */
    boolean isLight(Summand block, Suffix suffix, double share);

    /** How much noise it makes to add a block to a narrow sketch, or to take it out. */
    double blockWeight(Sketch block, long rows);

    /** The rows that follow a block. */
    interface Suffix {
        double estimate();

        /** Its estimate if the block were part of it. */
        double estimateWith(Summand block);

        /** The block's own {@link Sketch#mass}, at the suffix's width. */
        double massOf(Summand block);

        /** Its {@link Sketch#mass} now or a few rows ago. An older one is safe, since it only grows. */
        double recentMass();
    }
}
