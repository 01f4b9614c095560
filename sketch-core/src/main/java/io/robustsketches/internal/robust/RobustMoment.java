package io.robustsketches.internal.robust;

import io.robustsketches.internal.format.ByteWriter;
import java.util.List;

/** A moment of an insertion-only stream: its own growth is the clock, and the middle of the step is published. */
final class RobustMoment implements RobustFramework {
    private final InsertionPlan plan;
    private final InsertionFramework framework;
    private double nextThreshold;
    private double published;

    RobustMoment(InsertionPlan plan, InsertionFramework framework) {
        this.plan = plan;
        this.framework = framework;
        publish();
    }

    @Override
    public void add(long fingerprint, long weight) {
        double reading = framework.addAndRead(fingerprint, weight);
        if (reading > nextThreshold) {
            framework.climb(reading, plan::stepOf);
            publish();
        }
    }

    @Override
    public void append(Batch batch) {
        framework.append(batch, plan::stepOf);
        publish();
    }

    private void publish() {
        nextThreshold = plan.threshold(framework.step() + 1);
        published = plan.middle(framework.step());
    }

    @Override
    public void coarsen(long nonce) {
        framework.coarsen(nonce);
    }

    @Override
    public double published() {
        return published;
    }

    @Override
    public void write(ByteWriter out) {
        framework.write(out);
    }

    @Override
    public List<SketchSlot> batchSlots(long origin) {
        return framework.batchSlots(origin);
    }

    @Override
    public int formatVersion() {
        return framework.formatVersion();
    }
}
