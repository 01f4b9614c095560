package io.robustsketches.internal.summary.monitor;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.StateType;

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
    public interface Batch {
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
    public void append(ValueType type, int size, Batch batch) {
        if (size == 0) {
            return;
        }
        if (spec.valueType().equals(ValueType.UNKNOWN)) {
            spec = new Spec(spec.kind(), type, spec.key());
        } else if (!spec.valueType().equals(type)) {
            throw new SketchException("The counts differ in value type from the monitor: it holds "
                    + spec.valueType().name() + ", and was given " + type.name());
        }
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
        counts.sort();
        statistic.append(counts);
        if (statistic.hasOutgrownExactCounts(plan, spec.key())) {
            startFramework();
        }
        statistic.coarsen(totalWeight);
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
}
