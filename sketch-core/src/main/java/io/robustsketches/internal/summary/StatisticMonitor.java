package io.robustsketches.internal.summary;

import io.robustsketches.internal.robust.RobustPlan;
import java.util.Map;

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

    @Override
    Map<String, Object> describe() {
        Map<String, Object> fields = super.describe();
        if (spec().kind() instanceof TurnstileKind kind) {
            fields.put("twists_left", kind.maxTwists() - statistic().twistsSpent());
        }
        return fields;
    }
}
