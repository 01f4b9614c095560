package io.robustsketches.internal.robust;

/**
 * A moment of a growing frame whose rows were fixed before its key was drawn. No row can depend on an answer, so there
 * is no need to round to steps, and the stitched reading itself is published.
 *
 * <p>The reading jumps by its noise where another estimator takes over. The answer is smoothed: it rises whenever the
 * reading does, faster while it is behind and slower while it is ahead. So a cumulative chart has neither drops nor
 * flat stretches.
 */
final class FrameMoment implements Framework {
    /** The part of epsilon by which the answer may trail or lead the reading, as rounding to a step would. */
    private static final double MAX_GAP = 0.3;
    /** An answer that leads by the largest gap rises at this share of the rate of the reading. */
    private static final double SLOWEST = 0.25;

    private final InsertionPlan plan;
    private final InsertionFramework framework;
    private double nextThreshold;
    /** The highest reading of the estimator that is watched now. */
    private double highest;

    private double published;

    FrameMoment(InsertionPlan plan, InsertionFramework framework) {
        this.plan = plan;
        this.framework = framework;
        this.published = framework.stitched();
        watchNext();
    }

    private void watchNext() {
        nextThreshold = plan.threshold(framework.step() + 1);
        highest = framework.read();
    }

    @Override
    public void add(long fingerprint, long weight) {
        double reading = framework.addAndRead(fingerprint, weight);
        if (reading > nextThreshold) {
            double before = highest;
            framework.climb(reading, plan::stepOf);
            watchNext();
            // An estimator is sized for one step, so its reading beyond that step is not used.
            follow(Math.min(reading, Math.max(nextThreshold, before)) - before);
        } else if (reading > highest) {
            double rise = reading - highest;
            highest = reading;
            follow(rise);
        }
    }

    private void follow(double rise) {
        // Noise can make a reading negative, but a moment of some rows is at least 1.
        double gap = MAX_GAP * plan.epsilon() * Math.max(1, highest);
        double pace = 1 + (1 - SLOWEST) * Math.clamp((highest - rise - published) / gap, -1, 1);
        double wanted = Math.clamp(published + pace * rise, highest - gap, highest + gap);
        published = Math.max(published, wanted);
    }

    @Override
    public double published() {
        return published;
    }
}
