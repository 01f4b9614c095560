package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Statistic;
import java.util.function.IntToDoubleFunction;

/**
 * The binary layout of steps that both frameworks share. An epoch's first step has a tracker. Step b after it has a
 * difference estimator, marked at step {@code b - lowestOneBit(b)}, so any value is stitched from one tracker and at
 * most one difference of each granularity.
 */
record Epochs(int steps) {
    /** A tracker's variance over the whole's. Its error weighs less as the epoch goes on and differences join it. */
    private static final double TRACKER_VARIANCE = 0.6;

    private static final double DIFFERENCES_VARIANCE = 0.85;

    boolean isTracker(int step) {
        return step % steps == 0;
    }

    int nextTracker(int step) {
        return step - step % steps + steps;
    }

    /** How many steps a difference estimator spans. */
    int span(int step) {
        return Integer.lowestOneBit(step % steps);
    }

    boolean isMarkedAt(int step, int reached) {
        return !isTracker(step) && step - span(step) <= reached;
    }

    /**
     * The width for a step, so that stitched values have the given deviation.
     *
     * @param shareOfSpan the share of the statistic that a number of steps can account for
     */
    double width(int step, Statistic statistic, double deviation, IntToDoubleFunction shareOfSpan) {
        if (isTracker(step)) {
            return statistic.sizing().tracker(deviation * Math.sqrt(TRACKER_VARIANCE));
        }
        // Few steps have a bit set at every granularity.
        int granularities = Integer.SIZE - Integer.numberOfLeadingZeros(steps - 1);
        double stitched = Math.min(granularities, (granularities + 3) / 2.0);
        double own = deviation * Math.sqrt(DIFFERENCES_VARIANCE / stitched);
        return statistic.sizing().difference(own, shareOfSpan.applyAsDouble(span(step)));
    }
}
