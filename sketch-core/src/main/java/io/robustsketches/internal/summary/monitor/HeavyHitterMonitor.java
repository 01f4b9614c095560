package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.LossyCounts;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import java.util.List;

/** A monitor of heavy hitters: one of F_2, and the named counts that may reach its bar. */
final class HeavyHitterMonitor extends MonitorState {
    private final double threshold;
    private RobustHeavyHitters hitters;

    HeavyHitterMonitor(Spec spec, RobustPlan plan, double threshold) {
        super(spec, plan);
        this.threshold = threshold;
        this.hitters = new RobustHeavyHitters(threshold, statistic(), new LossyCounts());
    }

    @Override
    public void append(ValueType type, int size, Batch batch) {
        super.append(type, size, batch);
        hitters.forgetIfGrown();
    }

    @Override
    void noteValue(long fingerprint, byte[] bytes, int offset, int length, long count) {
        hitters.counts().add(fingerprint, bytes, offset, length, count);
    }

    @Override
    public Estimate estimate() {
        return published(RobustHeavyHitters.F2_EPSILON).squareRoot();
    }

    @Override
    public List<HeavyHitter> heavyHitters(ValueType type) {
        spec().checkValueType(type);
        return hitters.published();
    }

    @Override
    public List<RankedValue> topK(int k, ValueType type) {
        spec().checkValueType(type);
        return hitters.counts().top(k);
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        super.writeBody(out, canonical);
        hitters.counts().write(out);
    }

    @Override
    public void readBody(ByteReader in) {
        super.readBody(in);
        hitters = new RobustHeavyHitters(threshold, statistic(), LossyCounts.read(in, spec().key(), totalWeight()));
    }
}
