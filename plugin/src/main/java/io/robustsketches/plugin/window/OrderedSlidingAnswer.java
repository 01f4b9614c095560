package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;
import org.jspecify.annotations.Nullable;

/** A sliding function whose positions rise with the partition's order: the look-back is one range of its rows. */
final class OrderedSlidingAnswer implements FrameAnswer {
    private final long span;
    private final FrameRows rows;
    private final WindowColumns columns;
    private final ExactStatistic counts;
    private Position latest = Position.BEFORE_ALL;
    /** The oldest and newest counted rows. Nothing is counted when {@link #oldestRow} is null. */
    private int oldest;

    private int newest = -1;
    private @Nullable FrameRow oldestRow;

    OrderedSlidingAnswer(SlidingKind kind, FrameRows rows, WindowColumns columns) {
        this.span = kind.span();
        this.rows = rows;
        this.columns = columns;
        this.counts = new ExactStatistic(kind.measure().statistic());
        rows.onReadAhead(counts.table()::prefetch);
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        if (sign < 0) {
            // Rows may leave only from the old end, and the last to leave takes the latest position with it.
            if (number == oldest && number < newest) {
                dropOldest();
            }
            return number < oldest;
        }
        if (number <= newest || row.position().isBefore(latest)) {
            return false;
        }
        counts.add(row.fingerprint(), 1);
        latest = row.position();
        newest = number;
        if (oldestRow == null) {
            oldest = number;
            oldestRow = row;
        }
        Position edge = latest.minus(span);
        while (!edge.isBefore(requireNonNull(oldestRow).position())) {
            dropOldest();
        }
        return true;
    }

    /** The newest row is never dropped, so there is always a next. */
    private void dropOldest() {
        counts.add(requireNonNull(oldestRow).fingerprint(), -1);
        do {
            oldestRow = rows.read(columns, ++oldest);
        } while (oldestRow == null);
    }

    @Override
    public void output(BlockBuilder out) {
        DoubleType.DOUBLE.writeDouble(out, counts.value());
    }

    @Override
    public int entries() {
        return counts.table().size();
    }

    @Override
    public long neededBytes() {
        return counts.neededBytes();
    }
}
