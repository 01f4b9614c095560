package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.LossyCounts;
import java.util.List;

/**
 * L2 heavy hitters that are read many times. The insertion-only framework follows F_2, and so the bar. As in the paper,
 * a value is counted exactly from when it is first noticed; but noticing is deterministic here, by lossy counting against
 * the published L2, so the list of names gives no randomness away.
 */
public final class RobustHeavyHitters {
    /** F_2 this accurate puts L2 within 12%, which leaves room for counts that are a sixth of the bar off. */
    public static final double F2_EPSILON = 0.2;

    private static final double FORGOTTEN_PART = 0.3;

    /** Fewer counts than this are not worth any error. */
    private static final int MIN_COUNTS = 256;
    /** Where there is allowance to spare, a doubling of the rows spends about this part of it. */
    private static final double PACE = 0.25;

    private static final double NEGLIGIBLE_SHARE = 0.04;

    private final double threshold;
    private final RobustEstimate secondMoment;
    private final LossyCounts counts;

    public RobustHeavyHitters(double threshold, RobustEstimate secondMoment, LossyCounts counts) {
        this.threshold = threshold;
        this.secondMoment = secondMoment;
        this.counts = counts;
    }

    /** The framework that follows F_2 in a monitor. */
    public static InsertionPlan monitorPlan() {
        return InsertionPlan.forMonitors(SecondMoment.INSTANCE, F2_EPSILON, Double.POSITIVE_INFINITY);
    }

    public static InsertionPlan framePlan() {
        return InsertionPlan.forFrames(SecondMoment.INSTANCE, F2_EPSILON, Double.POSITIVE_INFINITY);
    }

    /** The caller adds the same rows to the second moment. */
    public LossyCounts counts() {
        return counts;
    }

    /**
     * Cheap enough for every row. It forgets only what halves the counts, and only once they are many: what is forgotten is
     * never made up for, and after an early giant L2 may not rise again for a long time.
     */
    public void forgetIfGrown() {
        if (secondMoment.isExact() || counts.size() < MIN_COUNTS) {
            return;
        }
        // L2 is at least the root of the rows, which unlike the published value rises smoothly.
        double rows = (double) counts.rows();
        long allowed = (long) (FORGOTTEN_PART * HeavyHitter.cutoff(threshold, Math.max(rows, secondMoment.value())));
        long spare = allowed - counts.forgotten();
        // Spending faster than rows earn it would use up each step of L2 early, and let the counts pile up.
        double rowsToEarnOne = 2 * Math.sqrt(rows) / (FORGOTTEN_PART * threshold);
        if (spare > 0 && counts.size() >= Math.min(rows / (PACE * (double) spare), rowsToEarnOne)) {
            counts.forgetUpTo(Math.min(allowed, counts.medianCount()));
        }
    }

    /** For counts that take no more rows. They shrink as L2 grows, at a small share of the error that is allowed. */
    public void forgetIfNegligible() {
        if (counts.size() >= MIN_COUNTS) {
            counts.forgetUpTo(Math.min((long) (NEGLIGIBLE_SHARE * cutoff()), counts.medianCount()));
        }
    }

    public List<HeavyHitter> published() {
        return counts.heavyHitters(cutoff(), secondMoment.isExact());
    }

    public double cutoff() {
        return HeavyHitter.cutoff(threshold, secondMoment.value());
    }
}
