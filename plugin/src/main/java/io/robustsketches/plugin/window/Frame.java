package io.robustsketches.plugin.window;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Overload;
import io.trino.spi.TrinoException;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.WindowAccumulator;
import io.trino.spi.function.WindowIndex;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The window accumulator of every function that gives an answer. It starts with the form that suits a frame which grows
 * in order: the robust framework, or for a sliding function two pointers into the partition. When a row comes that this
 * form cannot take, it reads the frame once more into the general form, which keeps exact counts, and stays with that.
 */
public class Frame implements WindowAccumulator {
    private final Overload overload;
    private @Nullable Open open;
    /** Of use only while the index is a whole partition. */
    private final FrameExtent extent = new FrameExtent();

    /** What exists from the first value on. Trino makes an accumulator for every short frame, so an empty one has none. */
    private static final class Open {
        final FrameRows rows;
        /** Rows that cannot be read again, kept for {@link #copy}. */
        final List<FrameRow> log = new ArrayList<>();

        WindowColumns columns;
        FrameAnswer answer;
        boolean isExactForm;
        long totalWeight;

        Open(FrameRows rows, WindowColumns columns, boolean isExactForm) {
            this.rows = rows;
            this.columns = columns;
            this.isExactForm = isExactForm;
            this.answer = newAnswer(rows, columns, isExactForm);
        }
    }

    protected Frame(int overload) {
        this(Overload.ALL.get(overload));
    }

    private Frame(Overload overload) {
        this.overload = overload;
    }

    private static FrameAnswer newAnswer(FrameRows rows, WindowColumns columns, boolean isExactForm) {
        Kind kind = rows.spec().kind();
        if (kind instanceof SlidingKind sliding) {
            return isExactForm ? new UnorderedSlidingAnswer(sliding) : new OrderedSlidingAnswer(sliding, rows, columns);
        }
        if (kind instanceof HeavyHitterKind hitters) {
            return new HeavyHitterAnswer(hitters, rows);
        }
        if (kind instanceof TopKKind top) {
            return new TopKAnswer(top, rows);
        }
        Measure measure = ((FrequencyKind) kind).measure();
        return new StatisticAnswer(measure.statistic(), measure::framePlan, rows);
    }

    @Override
    public void addInput(WindowIndex index, int start, int end) {
        if (start > end) {
            return;
        }
        if (open != null && !open.columns.isPartition()) {
            open.columns = new WindowColumns(index);
        }
        Errors.run(() -> add(index, start, end));
    }

    private void add(WindowIndex index, int start, int end) {
        if (open != null && extent.startsPartition() && !open.isExactForm) {
            open.answer.grew(open.columns);
        }
        extent.add(start, end);
        for (int number = start; number <= end; number++) {
            if (index.isNull(0, number)) {
                continue;
            }
            if (open == null) {
                WindowColumns columns = new WindowColumns(index);
                open = new Open(new FrameRows(overload, columns, number), columns, !columns.isPartition());
            }
            open.rows.checkConstants(open.columns, number);
        }
        if (open != null) {
            update(open, start, end, 1);
        }
    }

    @Override
    public boolean removeInput(WindowIndex index, int start, int end) {
        if (start > end) {
            return true;
        }
        extent.remove(start, end);
        Open frame = open;
        if (frame != null) {
            Errors.run(() -> update(frame, start, end, -1));
        }
        return true;
    }

    /** Only the general form takes a frame with gaps: the others read a range of the partition again. */
    private void update(Open frame, int start, int end, int sign) {
        if ((extent.hasHadGap() && !frame.isExactForm) || !change(frame, start, end, sign)) {
            Open general = new Open(frame.rows, frame.columns, true);
            open = general;
            extent.forEach((first, last) -> change(general, first, last, 1));
        }
    }

    private boolean change(Open frame, int start, int end, int sign) {
        for (int number = start; number <= end; number++) {
            FrameRow row = frame.rows.read(frame.columns, number);
            if (row == null) {
                continue;
            }
            frame.totalWeight = sign > 0
                    ? Limits.addMagnitude(frame.totalWeight, row.weight())
                    : frame.totalWeight - Math.abs(row.weight());
            if (!frame.columns.isPartition()) {
                frame.log.add(row.copy());
            }
            if (!frame.answer.change(row, number, sign)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public void output(BlockBuilder out) {
        if (open != null) {
            open.answer.output(out);
        } else {
            overload.aggregate().result().writeEmpty(out);
        }
    }

    /** Only {@code MATCH_RECOGNIZE} copies, and there the rows are in the log. */
    @Override
    public WindowAccumulator copy() {
        Frame copy = new Frame(overload);
        if (open != null) {
            if (open.columns.isPartition()) {
                throw new TrinoException(NOT_SUPPORTED, "A frame over a whole partition cannot be copied");
            }
            Open copied = new Open(open.rows, open.columns, true);
            copied.totalWeight = open.totalWeight;
            copied.log.addAll(open.log);
            copied.log.forEach(row -> copied.answer.change(row, 0, 1));
            copy.open = copied;
        }
        return copy;
    }

    /** Trino asks only in {@code MATCH_RECOGNIZE}, where each row is in the log and may have a count. */
    @Override
    public long getEstimatedSize() {
        return 512 + (open == null ? 0 : 256L * open.log.size());
    }
}
