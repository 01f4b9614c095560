package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.robust.RangeCounts;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.robust.SketchSlot;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A batch of rows for one state of one monitor.
 *
 * @param stateId from the stored monitor's checksum and length
 * @param origin the monitor's total weight plus one, which every batch raises
 * @param rangeBatch for heavy hitters, the batch's number among those that go into {@link RangeCounts}
 * @param slots empty while the monitor is exact, as they then follow from its plan
 */
public record BatchKind(Monitored monitor, long stateId, long origin, long rangeBatch, List<SketchSlot> slots)
        implements Kind {
    public static final int FORM = 3;

    /** Its own sketches and the fresh ones, at full width, can take several times what a monitor may. */
    private static final long MAX_HEAP_BYTES = 8 * Limits.HEAP_BYTES;

    public static Kind read(Monitored monitor, ByteReader in) {
        long stateId = in.readLong();
        long origin = in.readUnsigned();
        long rangeBatch = in.readAtMost(RangeCounts.MAX_BATCHES);
        List<SketchSlot> slots = new ArrayList<>();
        Statistic statistic = monitor.robustPlan().statistic();
        long heapBytes = 0;
        for (int left = in.readLength(Long.BYTES + 1); left > 0; left--) {
            slots.add(new SketchSlot(in.readLong(), (int) in.readAtMost(Limits.HEAP_BYTES)));
            heapBytes += statistic.heapBytes(slots.getLast().width());
            in.check(slots.getLast().width() > 0 && heapBytes <= MAX_HEAP_BYTES, "a sketch's width is out of range");
        }
        return new BatchKind(monitor, stateId, origin, rangeBatch, slots);
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(FORM);
        monitor.write(out);
        out.writeLong(stateId);
        out.writeUnsigned(origin);
        out.writeUnsigned(rangeBatch);
        out.writeUnsigned(slots.size());
        for (SketchSlot slot : slots) {
            out.writeLong(slot.salt());
            out.writeUnsigned(slot.width());
        }
    }

    @Override
    public Function<Spec, State> plan() {
        RobustPlan plan = monitor.robustPlan();
        plan.checkFits(advice());
        return spec -> new BatchSummary(spec, this, plan);
    }

    @Override
    public String name() {
        return "sketch_batch";
    }

    @Override
    public Map<String, Object> arguments() {
        return Kind.with(Kind.with(monitor.arguments(), "monitor", monitor.name()), "rows_before", origin - 1);
    }

    @Override
    public String advice() {
        return "append fewer distinct values at once, or for a new monitor " + monitor.advice();
    }

    @Override
    public boolean takesDeletions() {
        return monitor.takesDeletions();
    }

    @Override
    public void checkWeight(long weight) {
        monitor.checkWeight(weight);
    }

    @Override
    public boolean listsValues() {
        return monitor.listThreshold().isPresent();
    }

    @Override
    public long listBytes() {
        return 36L * slots.size();
    }
}
