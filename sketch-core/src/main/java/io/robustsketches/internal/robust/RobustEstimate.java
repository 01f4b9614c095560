package io.robustsketches.internal.robust;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.exact.PackedCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.RowBatch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statistic that is read many times while its stream grows: exact at first, and then by a framework. */
public final class RobustEstimate {
    private final Statistic statistic;
    private ExactStatistic exact;
    private @Nullable Framework framework;
    private long frameworkBytes;

    public RobustEstimate(Statistic statistic) {
        this.statistic = statistic;
        this.exact = new ExactStatistic(statistic);
    }

    public RobustEstimate(Statistic statistic, CountTable counts) {
        this.statistic = statistic;
        this.exact = new ExactStatistic(statistic, counts);
    }

    /** A negative weight needs exact counts or the turnstile framework. */
    public void add(long fingerprint, long weight) {
        if (framework == null) {
            exact.add(fingerprint, weight);
        } else {
            framework.add(fingerprint, weight);
        }
    }

    public void append(CountList batch) {
        if (framework == null) {
            batch.forEach((fingerprint, weight) -> {
                Cancellation.check();
                exact.add(fingerprint, weight);
            });
        } else {
            ((RobustFramework) framework).append(Batch.of(batch));
        }
    }

    /** Appends sketches that were built for {@link #batchSlots}, or for the plan's first slots while it is exact. */
    public void append(Batch sketches, RobustPlan plan, Key key) {
        if (framework == null) {
            handOver(plan.start(sketches.after(exact), key));
        } else {
            ((RobustFramework) framework).append(sketches);
        }
    }

    /** Empty while it is exact. */
    public List<SketchSlot> batchSlots(long origin) {
        return framework instanceof RobustFramework robust ? robust.batchSlots(origin) : List.of();
    }

    public void prefetch(RowBatch rows) {
        exact.table().prefetch(rows);
    }

    public boolean isExact() {
        return framework == null;
    }

    /** The number of exact counts held, which is 0 once a framework runs. */
    public int exactValues() {
        return exact.table().size();
    }

    /** Whether exact counts have become too large to store, or larger than a framework that has its full widths. */
    public boolean hasOutgrownExactCounts(RobustPlan plan, Key key) {
        if (exactValues() <= plan.monitorExactValues()) {
            return false;
        }
        double bytes = PackedCounts.storedBytes(exact.table());
        return bytes == Double.POSITIVE_INFINITY || (!plan.isCapped() && plan.storedBytes(exact.table(), key) < bytes);
    }

    public void coarsen(long nonce) {
        if (framework instanceof RobustFramework robust) {
            robust.coarsen(nonce);
        }
    }

    public int formatVersion() {
        return framework instanceof RobustFramework robust ? robust.formatVersion() : 2;
    }

    public long twistsSpent() {
        return framework instanceof RobustFramework robust ? robust.twistsSpent() : 0;
    }

    public void startFramework(RobustPlan plan, Key key) {
        handOver(plan.start(exact, key));
    }

    /** For rows that come one by one, and can be read again. */
    public void startFramework(InsertionPlan plan, Key key, History history) {
        handOver(plan.stepping().start(plan, exact, key, history));
        frameworkBytes = plan.frameBytes();
    }

    /** As that, for rows that were all fixed before the key was drawn: the answer then moves smoothly, and not in steps. */
    public void startOblivious(InsertionPlan plan, Key key, History history) {
        handOver(plan.stepping().startOblivious(plan, exact, key, history));
        frameworkBytes = plan.frameBytes();
    }

    private void handOver(Framework started) {
        framework = started;
        exact = new ExactStatistic(statistic);
    }

    public double value() {
        return framework == null ? exact.value() : framework.published();
    }

    public void write(ByteWriter out) {
        out.writeBoolean(isExact());
        if (framework == null) {
            PackedCounts.write(out, exact.table());
        } else {
            ((RobustFramework) framework).write(out);
        }
    }

    /** Reads a stream whose weights' magnitudes added up to {@code totalWeight}. */
    public static RobustEstimate read(ByteReader in, RobustPlan plan, Key key, long totalWeight) {
        if (in.readBoolean()) {
            return new RobustEstimate(plan.statistic(), PackedCounts.read(in, totalWeight, plan.takesDeletions()));
        }
        RobustEstimate estimate = new RobustEstimate(plan.statistic());
        estimate.framework = plan.read(in, key);
        return estimate;
    }

    /** What it takes, and what its next row may allocate. */
    public long neededBytes() {
        return frameworkBytes + exact.neededBytes();
    }
}
