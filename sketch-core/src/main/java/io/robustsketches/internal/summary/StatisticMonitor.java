package io.robustsketches.internal.summary;

import io.robustsketches.internal.robust.RobustPlan;

/** A monitor of a moment or entropy, with or without deletions. */
final class StatisticMonitor extends MonitorState {
    private final double epsilon;

    StatisticMonitor(Spec spec, RobustPlan plan, double epsilon) {
        super(spec, plan);
        this.epsilon = epsilon;
    }

    @Override
    public Estimate estimate() {
        return published(epsilon);
    }
}
