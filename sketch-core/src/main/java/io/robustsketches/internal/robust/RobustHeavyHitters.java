package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedCounts;
import java.util.List;

/**
 * L2 heavy hitters that are read many times. The insertion-only framework follows F_2, and so the bar. As in the paper,
 * a value is counted exactly from when it is first noticed; but noticing is deterministic here, by lossy counting against
 * the published L2, so the list of names gives no randomness away.
 */
public final class RobustHeavyHitters {
    /** F_2 this accurate puts L2 within 12%, which leaves room for counts that are an eighth of the bar off. */
    public static final double F2_EPSILON = 0.2;

    private static final double FORGOTTEN_PART = 0.25;

    private final double threshold;
    private final RobustEstimate secondMoment;
    private final RankedCounts counts;
    private int sizeAfterForgetting;

    public RobustHeavyHitters(double threshold, RobustEstimate secondMoment, RankedCounts counts) {
        this.threshold = threshold;
        this.secondMoment = secondMoment;
        this.counts = counts;
    }

    /** The framework that follows F_2. */
    public static InsertionPlan plan() {
        return new InsertionPlan(SecondMoment.INSTANCE, F2_EPSILON, Double.POSITIVE_INFINITY);
    }

    /** The caller adds the same rows to the second moment. */
    public RankedCounts counts() {
        return counts;
    }

    /** Cheap enough for every row: it scans the counts only when they have doubled. */
    public void forgetIfGrown() {
        if (counts.size() > 2 * sizeAfterForgetting) {
            forget();
        }
    }

    public void forget() {
        if (!secondMoment.isExact()) {
            counts.forgetUpTo((long) (FORGOTTEN_PART * bar()));
            sizeAfterForgetting = counts.size();
        }
    }

    public List<HeavyHitter> published() {
        return counts.heavyHitters(bar(), secondMoment.isExact());
    }

    private double bar() {
        return HeavyHitter.bar(threshold, secondMoment.value());
    }
}
