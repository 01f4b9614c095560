package io.robustsketches.internal.summary.monitor;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.measure.Measure;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** A monitor of a moment or entropy, for streams without deletions. */
public record MonitorKind(Measure measure) implements Monitored {
    public static final int FORM = 2;

    public MonitorKind {
        measure = measure.withoutDeletions();
    }

    public static Monitored read(Measure measure, ByteReader in) {
        long maxTwists = in.readUnsigned();
        return maxTwists == 0 ? new MonitorKind(measure) : TurnstileKind.of(measure, maxTwists);
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(FORM);
        measure.write(out);
        out.writeUnsigned(0);
    }

    @Override
    public RobustPlan robustPlan() {
        return InsertionPlan.forMonitors(measure.statistic(), measure.sizingEpsilon(), measure.budget());
    }

    @Override
    public Function<Spec, State> plan() {
        return StatisticMonitor.factory(robustPlan(), measure.epsilon(), advice());
    }

    @Override
    public String name() {
        return "robust_" + measure.name() + "_monitor";
    }

    /** No function that creates a monitor takes {@code max_distinct}. */
    @Override
    public Map<String, Object> arguments() {
        Map<String, Object> arguments = new LinkedHashMap<>(measure.arguments());
        arguments.remove("max_distinct");
        return arguments;
    }

    @Override
    public String advice() {
        return "raise epsilon";
    }

    @Override
    public void checkWeight(long weight) {
        if (weight < 0 && measure.allowsDeletions()) {
            throw new SketchException("A count is negative, but the monitor was created without max_twists");
        }
        Monitored.super.checkWeight(weight);
    }
}
