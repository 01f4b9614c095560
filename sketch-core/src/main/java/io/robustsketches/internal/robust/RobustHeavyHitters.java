package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.LossyCounts;
import java.util.List;

/**
 * L2 heavy hitters that are read many times. The insertion-only framework follows F_2, and so the cutoff, threshold *
 * L2. The counts come from lossy counting against the published cutoff. That is deterministic, so the list reveals no
 * randomness.
 */
public final class RobustHeavyHitters {
    /** With F_2 this accurate, L2 is within 12%. That leaves a sixth of the cutoff for the error of a count. */
    public static final double F2_EPSILON = 0.2;

    private static final double FORGOTTEN_PART = 0.3;

    /** Fewer counts than this are not worth any error. */
    private static final int MIN_COUNTS = 256;
    /** While the error allowance is not used up, a doubling of the rows uses about this share of what is left. */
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
     * Forgets small counts once there are many, and only if that halves their number. Forgetting uses up the error
     * allowance for good, and L2 may not grow again for a long time. It is cheap enough to call for every row.
     */
    public void forgetIfGrown() {
        if (secondMoment.isExact() || counts.size() < MIN_COUNTS) {
            return;
        }
        // L2 is at least the root of the rows, which unlike the published value rises smoothly.
        double rows = (double) counts.rows();
        long allowed = (long) (FORGOTTEN_PART * HeavyHitter.cutoff(threshold, Math.max(rows, secondMoment.value())));
        long spare = allowed - counts.forgotten();
        // The error allowance grows as sqrt(rows). Using it up sooner would let the counts pile up until L2 next
        // rises.
        double rowsPerUnitOfAllowance = 2 * Math.sqrt(rows) / (FORGOTTEN_PART * threshold);
        if (spare > 0 && counts.size() >= Math.min(rows / (PACE * (double) spare), rowsPerUnitOfAllowance)) {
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
