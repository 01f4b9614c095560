package io.robustsketches.plugin.window;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.robust.History;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.rows.CountVisitor;
import io.robustsketches.plugin.memory.Metered;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;
import java.util.function.Supplier;

/** A moment or entropy: exact, and by the robust framework once a growing frame has more counts than that would take. */
final class StatisticAnswer implements FrameAnswer {

    private final Statistic statistic;
    private final Supplier<InsertionPlan> plans;
    private final FrameRows rows;
    private final RobustEstimate estimate;
    private int maxExactValues = InsertionPlan.MIN_FRAME_EXACT_VALUES;
    private long rowCount;
    private int newest;

    StatisticAnswer(Statistic statistic, Supplier<InsertionPlan> plans, FrameRows rows) {
        this.statistic = statistic;
        this.plans = plans;
        this.rows = rows;
        this.estimate = new RobustEstimate(statistic);
        rows.onReadAhead(estimate::prefetch);
    }

    RobustEstimate estimate() {
        return estimate;
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        if (sign < 0 || row.weight() < 0) {
            maxExactValues = Integer.MAX_VALUE;
            if (!estimate.isExact()) {
                return false;
            }
        }
        newest = number;
        rowCount += sign * row.weight();
        try {
            estimate.add(row.fingerprint(), sign * row.weight());
            return true;
        } catch (SketchException tooNoisy) {
            if (estimate.isExact()) {
                throw tooNoisy;
            }
            // A framework for p above 2 has found its sketches too small, and the rows are at hand.
            return false;
        }
    }

    @Override
    public boolean beforeGrowing(WindowColumns partition) {
        if (estimate.exactValues() <= maxExactValues) {
            return true;
        }
        InsertionPlan plan = plans.get();
        maxExactValues = plan.frameExactValues();
        return estimate.exactValues() <= maxExactValues || Metered.change(0, () -> startFramework(plan, partition));
    }

    private boolean startFramework(InsertionPlan plan, WindowColumns partition) {
        History history = visitor -> replay(partition, visitor);
        try {
            // A query with a seed can be run again as its table grows, so its answers can shape its later rows.
            if (rows.hasSeed()) {
                estimate.startFramework(plan, rows.spec().key(), history);
            } else {
                estimate.startOblivious(plan, rows.spec().key(), history);
            }
            return true;
        } catch (SketchException tooNoisy) {
            return false;
        }
    }

    @Override
    public int entries() {
        return estimate.exactValues();
    }

    @Override
    public long neededBytes() {
        return estimate.neededBytes();
    }

    private void replay(WindowColumns partition, CountVisitor visitor) {
        for (int number = 0; number <= newest; number++) {
            FrameRow row = rows.read(partition, number);
            if (row != null) {
                visitor.visit(row.fingerprint(), row.weight());
            }
        }
    }

    @Override
    public void output(BlockBuilder out) {
        double value = estimate.value();
        DoubleType.DOUBLE.writeDouble(
                out,
                estimate.isExact()
                        ? value
                        : statistic.possible((double) rowCount).clamp(value));
    }
}
