package io.robustsketches.internal.summary.monitor;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RangeSketch;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.StateType;
import java.util.List;
import java.util.Map;

/** A robust algorithm that is stored between batches. After a failed append, read it again from its bytes. */
public abstract class MonitorState extends State {
    public static final StateType<MonitorState> TYPE = new StateType<>(
            MonitorState.class, "Only a monitor takes appended counts, and this is %s: use sketch_merge");

    private final RobustPlan plan;
    private Spec spec;
    private RobustEstimate statistic;
    private long totalWeight;

    /** Gives the counts of one batch to a receiver. */
    @FunctionalInterface
    public interface Counts {
        void forEach(Receiver receiver);
    }

    /** Takes an encoded value and its count. */
    @FunctionalInterface
    public interface Receiver {
        void add(byte[] bytes, int offset, int length, long count);
    }

    MonitorState(Spec spec, RobustPlan plan) {
        this.spec = spec;
        this.plan = plan;
        this.statistic = new RobustEstimate(plan.statistic());
    }

    /** An empty monitor, which takes the value type of its first batch. */
    public static MonitorState create(Kind kind, Key key) {
        return new Spec(kind, ValueType.UNKNOWN, key).newState().as(MonitorState.TYPE);
    }

    /** Appends a batch of at most {@code size} counts. */
    public final void append(ValueType type, int size, Counts batch) {
        if (size == 0) {
            return;
        }
        takeValueType(type);
        CountList counts = new CountList(size);
        batch.forEach((bytes, offset, length, count) -> {
            Cancellation.check();
            spec.kind().checkWeight(count);
            totalWeight = Limits.addMagnitude(totalWeight, count);
            if (count != 0) {
                long fingerprint = spec.key().fingerprint(bytes, offset, length);
                counts.add(fingerprint, count);
                noteValue(fingerprint, bytes, offset, length, count);
            }
        });
        append(counts);
    }

    private void append(CountList counts) {
        counts.sort();
        statistic.append(counts);
        if (statistic.hasOutgrownExactCounts(plan, spec.key())) {
            startFramework();
        }
        finishAppend(List.of());
    }

    /** What a batch must be built with. The id tells this state from others with the same total weight. */
    public final Spec batchSpec(ValueType type, long stateId) {
        checkValueType(type);
        return new Spec(batchKind(stateId), type, spec.key());
    }

    private BatchKind batchKind(long stateId) {
        long origin = totalWeight + 1;
        return new BatchKind((Monitored) spec.kind(), stateId, origin, rangeBatches(), statistic.batchSlots(origin));
    }

    /** Appends a batch, and may take its sketches over. Fails unless it was built for this very state. */
    public final void append(BatchSummary batch, long stateId) {
        if (!batch.spec().key().equals(spec.key())) {
            throw new SketchException(
                    "The batch was made for another monitor: pass the same monitor to sketch_batch and to sketch_append");
        }
        BatchKind kind = batchKind(stateId);
        if (!batch.kind().equals(kind)) {
            throw new SketchException(
                    "The batch was made for another state of this monitor, so it may have been appended"
                            + " already. If it has not, run sketch_batch again with the monitor as it is now");
        }
        if (batch.isEmpty()) {
            return;
        }
        if (batch.isExact()) {
            appendExact(batch);
            return;
        }
        takeValueType(batch.spec().valueType());
        totalWeight = Limits.addMagnitude(totalWeight, batch.totalWeight());
        BatchSketches sketches = batch.finishedSketches();
        statistic.append(sketches.toBatch(kind.origin(), batch.totalWeight()), plan, spec.key());
        finishAppend(sketches.ranges());
    }

    void appendExact(BatchSummary batch) {
        takeValueType(batch.spec().valueType());
        totalWeight = Limits.addMagnitude(totalWeight, batch.totalWeight());
        append(batch.exactCounts().toList());
    }

    private void checkValueType(ValueType type) {
        if (!spec.valueType().equals(ValueType.UNKNOWN) && !spec.valueType().equals(type)) {
            throw new SketchException("The batch differs in value type from the monitor, which holds "
                    + spec.valueType().name() + " and was given " + type.name() + ": cast the values");
        }
    }

    private void takeValueType(ValueType type) {
        checkValueType(type);
        spec = spec.valueType().equals(type) ? spec : new Spec(spec.kind(), type, spec.key());
    }

    /** Ends every append. The ranges are those of a sketched batch for heavy hitters. */
    void finishAppend(List<RangeSketch> ranges) {
        statistic.coarsen(totalWeight);
    }

    /** See {@link BatchKind#rangeBatch}. */
    long rangeBatches() {
        return 0;
    }

    /** Sees each value of a batch, for a kind that keeps some. */
    void noteValue(long fingerprint, byte[] bytes, int offset, int length, long count) {}

    /** Leaves exact counts for good. */
    public final void startFramework() {
        statistic.startFramework(plan, spec.key());
    }

    public final RobustPlan plan() {
        return plan;
    }

    final RobustEstimate statistic() {
        return statistic;
    }

    final long totalWeight() {
        return totalWeight;
    }

    /** The published statistic, with the bounds of this epsilon. */
    final Estimate published(double epsilon) {
        if (isExact()) {
            return Estimate.exact(statistic.value());
        }
        Statistic measured = plan.statistic();
        Range possible = spec.kind().takesDeletions()
                ? measured.possibleAfterDeletions((double) totalWeight)
                : measured.possible((double) totalWeight);
        return Estimate.of(measured, statistic.value(), epsilon, possible);
    }

    @Override
    public final Spec spec() {
        return spec;
    }

    @Override
    public final boolean isExact() {
        return statistic.isExact();
    }

    @Override
    public int formatVersion() {
        return statistic.formatVersion();
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(totalWeight);
        statistic.write(out);
    }

    @Override
    public void readBody(ByteReader in) {
        totalWeight = in.readAtMost(Long.MAX_VALUE);
        statistic = RobustEstimate.read(in, plan, spec.key(), totalWeight);
    }

    @Override
    public Map<String, Object> describe() {
        return spec.kind().takesDeletions() ? super.describe() : Kind.with(super.describe(), "rows", totalWeight);
    }
}
