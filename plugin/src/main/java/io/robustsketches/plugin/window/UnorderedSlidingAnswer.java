package io.robustsketches.plugin.window;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A sliding function over any frame: the rows are sorted by position, and those past the edge are counted. */
final class UnorderedSlidingAnswer implements FrameAnswer {
    /** An entry of the tree, its position, and an empty table. */
    private static final int POSITION_BYTES = 104;

    /** A value's slots in its position's table while that doubles. They also cover its return when the edge moves back. */
    private static final int TIE_BYTES = 64;

    private final long span;
    private final ExactStatistic counts;
    private final NavigableMap<Position, CountTable> byPosition = new TreeMap<>();
    private Position edge = Position.BEFORE_ALL;

    /** The number of distinct pairs of a position and a value. */
    private int ties;

    UnorderedSlidingAnswer(SlidingKind kind) {
        this.span = kind.span();
        this.counts = new ExactStatistic(kind.measure().statistic());
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        CountTable atPosition = byPosition.computeIfAbsent(row.position(), unused -> new CountTable(1));
        ties -= atPosition.size();
        atPosition.addOrRemove(row.fingerprint(), sign);
        ties += atPosition.size();
        if (atPosition.size() == 0) {
            byPosition.remove(row.position());
        }
        if (edge.isBefore(row.position())) {
            counts.add(row.fingerprint(), sign);
        }
        return true;
    }

    @Override
    public void output(BlockBuilder out) {
        if (!byPosition.isEmpty()) {
            Position moved = byPosition.lastKey().minus(span);
            int sign = moved.isBefore(edge) ? 1 : -1;
            for (CountTable atPosition : byPosition
                    .subMap(edge.min(moved), false, edge.max(moved), true)
                    .values()) {
                atPosition.forEach((fingerprint, count) -> counts.add(fingerprint, sign * count));
            }
            edge = moved;
        }
        DoubleType.DOUBLE.writeDouble(out, counts.value());
    }

    @Override
    public int entries() {
        return ties;
    }

    @Override
    public long neededBytes() {
        return (long) POSITION_BYTES * byPosition.size() + (long) TIE_BYTES * ties + counts.neededBytes();
    }
}
