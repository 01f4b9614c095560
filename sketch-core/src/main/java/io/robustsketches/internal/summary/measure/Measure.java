package io.robustsketches.internal.summary.measure;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.sliding.SlidingPlan;
import java.util.Map;

/**
 * A statistic and its accuracy as a user asked for them. It is validated and normalized, so that equal requests are
 * equal.
 */
public interface Measure {
    double DEFAULT_EPSILON = 0.05;

    /** Below this, no sketch fits in memory, and planning one would itself take long. */
    double MIN_EPSILON = 0.0001;

    static void checkEpsilon(double epsilon) {
        if (!(epsilon >= MIN_EPSILON && epsilon < 1)) {
            throw new SketchException(
                    "epsilon must be at least 0.0001 and below 1, and large enough for a sketch of at most 268 MB, but is "
                            + epsilon);
        }
    }

    double epsilon();

    /** Past a half, the promise is so loose that the normal approximations behind the widths no longer hold. */
    default double sizingEpsilon() {
        return Math.min(0.5, epsilon());
    }

    Statistic statistic();

    /** As in the names of the SQL functions. */
    String name();

    /** By their SQL names. */
    Map<String, Object> arguments();

    /** Whether the statistic is defined, and can be sketched, after deletions. */
    default boolean allowsDeletions() {
        return false;
    }

    /** Whether this very sketch takes them. */
    default boolean takesDeletions() {
        return false;
    }

    /** Whether it is a larger sketch than the same arguments give without weights. */
    default boolean isWeightedOnly() {
        return false;
    }

    default Measure withoutDeletions() {
        return this;
    }

    /**
     * For p above 2, the heap that the sketches are shrunk to. Their own error bounds then decide whether they answer.
     */
    default double budget() {
        return Double.POSITIVE_INFINITY;
    }

    /** The cells of a sketch of all rows. */
    default double cells(Statistic statistic) {
        return Math.min(
                statistic.sizing().tracker(sizingEpsilon() / Statistic.DEVIATIONS),
                budget() / statistic.heapBytesPerCell());
    }

    default SlidingPlan slidingPlan() {
        return SlidingPlan.create(statistic(), sizingEpsilon());
    }

    /** The framework behind a growing frame. It keeps one epoch, where a monitor keeps twelve or more. */
    default InsertionPlan framePlan() {
        return InsertionPlan.forFrames(withoutDeletions().statistic(), sizingEpsilon(), 12 * budget());
    }

    /** What to change when the state is too large. */
    default String advice() {
        return "raise epsilon";
    }

    /** Writes its code, and its arguments. */
    void write(ByteWriter out);
}
