package io.robustsketches.internal.summary.monitor;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.robust.TurnstilePlan;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import java.util.Map;
import java.util.function.Function;

/** A monitor of a moment that takes deletions, until it has spent so many twists. */
public record TurnstileKind(MomentMeasure measure, long maxTwists) implements Monitored {
    public static TurnstileKind of(Measure measure, long maxTwists) {
        if (maxTwists < 1) {
            throw new SketchException("max_twists must be at least 1, but is " + maxTwists);
        }
        if (!(measure instanceof MomentMeasure moment)) {
            throw new SketchException("max_twists needs p from 0 to 2: nothing else takes deletions");
        }
        return new TurnstileKind(new MomentMeasure(moment.p(), moment.epsilon(), true), maxTwists);
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(MonitorKind.FORM);
        measure.write(out);
        out.writeUnsigned(maxTwists);
    }

    @Override
    public RobustPlan robustPlan() {
        return TurnstilePlan.of(measure.statistic(), measure.sizingEpsilon(), maxTwists);
    }

    @Override
    public Function<Spec, State> plan() {
        return StatisticMonitor.factory(robustPlan(), measure.epsilon(), advice());
    }

    @Override
    public String name() {
        return "robust_fp_monitor";
    }

    @Override
    public Map<String, Object> arguments() {
        return Kind.with(measure.arguments(), "max_twists", maxTwists);
    }

    @Override
    public String advice() {
        return "raise epsilon, or lower max_twists";
    }

    @Override
    public boolean takesDeletions() {
        return true;
    }
}
