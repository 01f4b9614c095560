package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;

/** A monitor of the values whose count is at least {@code threshold} times L2. */
public record HeavyHitterMonitorKind(double threshold) implements Monitored {
    public HeavyHitterMonitorKind {
        HeavyHitterKind.checkThreshold(threshold);
    }

    public static Kind read(ByteReader in) {
        Kind kind = new HeavyHitterMonitorKind(in.readDouble());
        in.check(in.readUnsigned() == 0, "heavy hitters cannot have twists");
        return kind;
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(MonitorKind.FORM);
        out.writeByte(HeavyHitterKind.CODE);
        out.writeDouble(threshold);
        out.writeUnsigned(0);
    }

    @Override
    public Function<Spec, State> plan() {
        RobustPlan plan = robustPlan();
        return spec -> new HeavyHitterMonitor(spec, plan, threshold);
    }

    @Override
    public RobustPlan robustPlan() {
        return RobustHeavyHitters.monitorPlan();
    }

    @Override
    public OptionalDouble listThreshold() {
        return OptionalDouble.of(threshold);
    }

    @Override
    public void checkNew() {
        Limits.checkHeap(HeavyHitterSketch.counterBytes(threshold), "raise threshold");
    }

    @Override
    public String name() {
        return "l2_heavy_hitters_monitor";
    }

    @Override
    public Map<String, Object> arguments() {
        return Map.of("threshold", threshold);
    }

    @Override
    public String advice() {
        return HeavyHitterKind.ADVICE;
    }
}
