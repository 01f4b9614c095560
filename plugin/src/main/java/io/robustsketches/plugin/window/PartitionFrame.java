package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNull;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.memory.Reservation;
import io.robustsketches.plugin.signature.Result;
import io.trino.spi.block.BlockBuilder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A frame whose rows can be read again from their partition. It starts in the form that suits a frame which grows in order:
 * the robust framework, or for a sliding function two pointers into the partition. When a change comes that this form cannot
 * take, it reads the frame once more into exact counts, and stays with those. A frame that is the whole partition, and has
 * many values, is answered as the plain aggregate would be.
 */
final class PartitionFrame {
    private static final int ROWS_BETWEEN_INTERRUPT_CHECKS = 1 << 12;

    private final FrameRows rows;
    private final WindowColumns columns;
    private final FrameExtent extent;
    private final Result result;
    private final Reservation<FrameAnswer> answer;
    private boolean isExact;
    private boolean mayAggregate = true;
    private long totalWeight;

    /** Appends the aggregate's answer for the whole partition. While it is there, {@link #answer} has no value. */
    private @Nullable Consumer<BlockBuilder> aggregated;

    /** How feeding rows to an answer ended. */
    private enum Outcome {
        DONE,
        NEEDS_EXACT_COUNTS,
        NEEDS_AGGREGATE
    }

    PartitionFrame(FrameRows rows, WindowColumns columns, FrameExtent extent, Result result) {
        this.rows = rows;
        this.columns = columns;
        this.extent = extent;
        this.result = result;
        this.answer = columns.reserve(MemoryBudget.Use.LASTING, "answer");
    }

    WindowColumns columns() {
        return columns;
    }

    /** Follows a change that the extent already shows. */
    void change(int start, int end, int sign) {
        mayAggregate &= sign > 0 && start == 0 && end == columns.size() - 1;
        FrameAnswer current = answer.value();
        // The other forms read a range of the partition again, so they take no frame with gaps.
        boolean keepsForm = current != null && (isExact || !extent.hasHadGap());
        if (!keepsForm || feed(requireNonNull(current), start, end, sign) != Outcome.DONE) {
            isExact |= current != null || sign < 0 || extent.hasHadGap();
            rebuild();
        }
    }

    private Consumer<BlockBuilder> rebuild() {
        aggregated = null;
        while (true) {
            answer.setValue(null);
            Outcome outcome = refill();
            FrameAnswer filled = answer.value();
            if (outcome == Outcome.DONE && filled != null) {
                return filled::output;
            }
            isExact |= outcome == Outcome.NEEDS_EXACT_COUNTS;
            aggregated = outcome == Outcome.NEEDS_AGGREGATE ? aggregate() : null;
            if (aggregated != null) {
                return aggregated;
            }
        }
    }

    private Outcome refill() {
        FrameAnswer fresh = FrameAnswer.of(rows, columns, isExact);
        totalWeight = 0;
        Outcome[] outcome = {Outcome.DONE};
        extent.forEach(
                (first, last) -> outcome[0] = outcome[0] == Outcome.DONE ? feed(fresh, first, last, 1) : outcome[0]);
        answer.setValue(outcome[0] == Outcome.DONE ? fresh : null);
        return outcome[0];
    }

    private Outcome feed(FrameAnswer target, int start, int end, int sign) {
        boolean grows = sign > 0 && !isExact && !mayAggregate && extent.startsPartition();
        for (int number = start; number <= end; number++) {
            if (number % ROWS_BETWEEN_INTERRUPT_CHECKS == 0) {
                Cancellation.check();
            }
            if (mayAggregate && target.entries() > InsertionPlan.MIN_FRAME_EXACT_VALUES) {
                return Outcome.NEEDS_AGGREGATE;
            }
            if (grows && !target.beforeGrowing(columns)) {
                return Outcome.NEEDS_EXACT_COUNTS;
            }
            FrameRow row = rows.read(columns, number);
            if (row != null) {
                totalWeight = sign > 0
                        ? Limits.addMagnitude(totalWeight, row.weight())
                        : totalWeight - Math.abs(row.weight());
                answer.require(target.neededBytes() + row.value().length(), Frame.ADVICE);
                if (!target.change(row, number, sign)) {
                    return Outcome.NEEDS_EXACT_COUNTS;
                }
            }
        }
        return Outcome.DONE;
    }

    /** Null if the sketch cannot keep its promise on these rows, which exact counts then answer. */
    private @Nullable Consumer<BlockBuilder> aggregate() {
        mayAggregate = false;
        isExact = true;
        rows.onReadAhead(unused -> {});
        Summary summary = requireNonNull(
                rows.addTo(null, columns, 0, columns.size() - 1, bytes -> answer.require(bytes, Frame.ADVICE)));
        answer.release();
        return Metered.compute(() -> {
            try {
                return result.read(summary, rows.encoder());
            } catch (SketchException refused) {
                return null;
            }
        });
    }

    void output(BlockBuilder out) {
        FrameAnswer current = answer.value();
        if (current != null) {
            current.output(out);
        } else {
            (aggregated == null ? Errors.call(this::rebuild) : aggregated).accept(out);
        }
    }
}
