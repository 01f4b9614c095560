package io.robustsketches.benchmarks.baseline;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.sliding.SlidingPlan;
import java.util.List;

/**
 * Braverman and Ostrovsky: a full-width sketch at every boundary that smoothness asks for. That is the sliding framework
 * with a single level, so the baseline gets the same boundaries, packing and kept rows, and all of the error budget.
 */
public final class SmoothHistogram {
    private SmoothHistogram() {}

    public static SlidingPlan plan(Statistic statistic, double epsilon) {
        int width = Statistic.toWidth(statistic.sizing().tracker(epsilon / Statistic.DEVIATIONS));
        return SlidingPlan.of(
                statistic, epsilon, List.of(new SlidingPlan.Level(statistic.finestShare(epsilon), width)));
    }
}
