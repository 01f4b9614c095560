package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import java.util.Map;
import java.util.function.Function;

/** A monitor of a moment or entropy, with or without deletions. */
final class StatisticMonitor extends MonitorState {
    private final double epsilon;

    private StatisticMonitor(Spec spec, RobustPlan plan, double epsilon) {
        super(spec, plan);
        this.epsilon = epsilon;
    }

    /** Fails with the advice if the plan is too large. */
    static Function<Spec, State> factory(RobustPlan plan, double epsilon, String advice) {
        plan.checkFits(advice);
        return spec -> new StatisticMonitor(spec, plan, epsilon);
    }

    @Override
    public Estimate estimate() {
        return published(epsilon);
    }

    @Override
    public Map<String, Object> describe() {
        Map<String, Object> fields = super.describe();
        if (spec().kind() instanceof TurnstileKind kind) {
            fields.put("twists_left", kind.maxTwists() - statistic().twistsSpent());
        }
        return fields;
    }
}
