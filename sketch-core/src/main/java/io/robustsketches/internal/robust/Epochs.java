package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Sizing;
import java.util.function.IntToDoubleFunction;

/**
 * The layout of steps that both frameworks share. A step is one change of the published answer, and an epoch is a fixed
 * number of steps. An epoch's first step has a tracker. Each later step has a difference estimator, which is marked at
 * the step whose number is its own with the lowest non-zero digit cleared. So any value is stitched from one tracker
 * and at most one difference for each digit. With one step to an epoch, this is sketch switching.
 *
 * @param trackerVariance a tracker's share of the allowed variance
 * @param differencesVariance the share of all differences together. The two may add up to more than 1, since a
 *     tracker's relative error shrinks as its epoch goes on
 */
record Epochs(int steps, int radix, double trackerVariance, double differencesVariance) {
    static final double TRACKER_VARIANCE = 0.6;
    static final double DIFFERENCES_VARIANCE = 0.85;

    static Epochs binary(int steps) {
        return new Epochs(steps, 2, TRACKER_VARIANCE, DIFFERENCES_VARIANCE);
    }

    boolean isTracker(int step) {
        return step % steps == 0;
    }

    int nextTracker(int step) {
        return step - step % steps + steps;
    }

    /** How many steps a difference estimator spans. */
    int span(int step) {
        int place = radix;
        while (place < steps && step % steps % place == 0) {
            place *= radix;
        }
        return step % steps % place;
    }

    boolean isMarkedAt(int step, int reached) {
        return !isTracker(step) && step - span(step) <= reached;
    }

    /**
     * The width for a step, so that stitched values have the given deviation.
     *
     * @param shareOfSpan the share of the statistic that a number of steps can account for
     */
    double width(int step, Sizing sizing, double deviation, IntToDoubleFunction shareOfSpan) {
        if (isTracker(step)) {
            return sizing.tracker(deviation * Math.sqrt(trackerVariance));
        }
        int digits = Integer.toString(steps - 1, radix).length();
        // Few step numbers have no zero digit, so the expected number of differences is used, with a margin.
        double stitched = Math.min(digits, digits * (radix - 1.0) / radix + 1.5);
        return sizing.difference(
                deviation * Math.sqrt(differencesVariance / stitched), shareOfSpan.applyAsDouble(span(step)));
    }
}
