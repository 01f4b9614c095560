package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.WindowAccumulator;
import io.trino.spi.function.WindowIndex;
import io.trino.spi.type.VarbinaryType;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The window accumulator of the functions that return a sketch. Sketches cannot take rows back, so this is a queue of two
 * stacks. Newer rows go into one running union. When the oldest of those must leave, they are turned into unions of ever
 * longer suffixes, and a frame is one of these and the next running union: a constant number of merges a row.
 */
public abstract class RollingUnion implements WindowAccumulator {
    /** Past this much, suffixes are kept only for every few rows, and the rows in between are read again. */
    static final long MAX_BYTES = 256L << 20;

    /** By their first rows, which rise. Each ends where {@link #newer} starts. */
    private final Deque<Suffix> suffixes = new ArrayDeque<>();

    private @Nullable Summary newer;
    private @Nullable WindowIndex index;
    private int first;
    private int last = -1;
    private int newerStart;
    private boolean isContiguous = true;
    /** Peers share one answer. */
    private @Nullable Slice cached;

    private record Suffix(int start, @Nullable Summary union) {}

    /** Checks rows that enter the frame, and adds them as {@link #addRows} does. */
    abstract @Nullable Summary addNewRows(@Nullable Summary target, WindowIndex rows, int start, int end);

    /** Adds rows to a summary, or to a new one if there is none yet. The result is null while there are no rows. */
    abstract @Nullable Summary addRows(@Nullable Summary target, WindowIndex rows, int start, int end);

    /** How many rows take about as long to read as a summary of this size does to write. */
    abstract long rowsWorth(long heapBytes);

    /** One like this that has no rows. */
    abstract RollingUnion empty();

    /** The frame is about to lose rows. */
    void leave(int start, int end) {}

    static @Nullable Summary plus(@Nullable Summary target, @Nullable Summary other) {
        if (other == null) {
            return target;
        }
        Summary union = target == null ? other.spec().newSummary() : target;
        union.merge(other);
        return union;
    }

    @Override
    public final void addInput(WindowIndex rows, int start, int end) {
        if (start > end) {
            return;
        }
        if (first > last) {
            first = start;
            newerStart = start;
        } else if (start != last + 1) {
            isContiguous = false;
        }
        index = rows;
        last = Math.max(last, end);
        cached = null;
        Errors.run(() -> newer = addNewRows(newer, rows, start, end));
    }

    /** Refusing makes Trino build the frame anew, which only a frame that jumps about needs. */
    @Override
    public final boolean removeInput(WindowIndex rows, int start, int end) {
        if (!isContiguous || start != first) {
            return false;
        }
        leave(start, end);
        first = end + 1;
        cached = null;
        while (!suffixes.isEmpty() && suffixes.getFirst().start() < first) {
            suffixes.removeFirst();
        }
        if (first > newerStart) {
            Errors.run(() -> turnOver(rows));
        }
        return true;
    }

    private void turnOver(WindowIndex rows) {
        newer = null;
        newerStart = last + 1;
        Summary suffix = null;
        for (int end = last; end >= first; ) {
            long bytes = suffix == null ? 0 : suffix.heapBytes();
            long spacing = Math.max(rowsWorth(bytes), Math.ceilDiv((last - first + 1L) * bytes, MAX_BYTES));
            int start = (int) Math.max(first, end + 1 - Math.max(1, spacing));
            suffix = addRows(plus(null, suffix), rows, start, end);
            suffixes.addFirst(new Suffix(start, suffix));
            end = start - 1;
        }
    }

    @Override
    public final void output(BlockBuilder out) {
        Errors.run(() -> {
            Summary union = cached == null ? union() : null;
            cached = union == null ? cached : Slices.wrappedBuffer(union.toBytes());
        });
        if (cached == null) {
            out.appendNull();
        } else {
            VarbinaryType.VARBINARY.writeSlice(out, cached);
        }
    }

    private @Nullable Summary union() {
        if (first == newerStart) {
            return newer;
        }
        Suffix suffix = suffixes.isEmpty() ? new Suffix(newerStart, null) : suffixes.getFirst();
        return plus(addRows(plus(null, suffix.union()), requireNonNull(index), first, suffix.start() - 1), newer);
    }

    /** Only {@code MATCH_RECOGNIZE} copies, and no row leaves there. */
    @Override
    public final WindowAccumulator copy() {
        RollingUnion copy = empty();
        copy.newer = plus(null, union());
        return copy;
    }

    /** Trino asks only in {@code MATCH_RECOGNIZE}. */
    @Override
    public final long getEstimatedSize() {
        return 512 + (newer == null ? 0 : newer.heapBytes());
    }
}
