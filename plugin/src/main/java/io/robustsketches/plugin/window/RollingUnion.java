package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.memory.Reservation;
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
 *
 * <p>The suffixes only save time. With room for few, they are kept at intervals, and the interval at the frame's start is
 * divided again when it is reached. Each such level costs one more merge a row.
 */
public abstract class RollingUnion implements WindowAccumulator {
    /** The most that one accumulator keeps for speed, so that many at once each get some. */
    static final long MAX_OPTIONAL_BYTES = MemoryBudget.ofProcess().capacity() / 8;

    private static final String ADVICE = "Raise epsilon or threshold, or use fewer such window functions";
    private static final int OWN_BYTES = 512;

    /** Null until the first rows. */
    private @Nullable Partition partition;

    private @Nullable Summary newer;
    private int first;
    private int last = -1;
    private int newerStart;
    private boolean isContiguous = true;

    /** Peers share one answer. */
    private @Nullable Slice cached;

    /** The index, and the room for the running union and for the suffixes. */
    private record Partition(WindowIndex rows, Reservation<Void> room, Reservation<Suffixes> suffixes) {}

    private record Suffix(int start, @Nullable Summary union) {
        long heapBytes() {
            return union == null ? 0 : union.heapBytes();
        }
    }

    /** By their first rows, which rise. Each ends where {@link #newer} starts. */
    private static final class Suffixes {
        final Deque<Suffix> all = new ArrayDeque<>();
        long heapBytes;
    }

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

    final @Nullable Summary plus(@Nullable Summary target, @Nullable Summary other) {
        if (other == null) {
            return target;
        }
        Summary union = target == null ? other.spec().newSummary() : target;
        Metered.change(() -> union.merge(other));
        hold(union.heapBytes());
        return union;
    }

    /** Charges the running union, and a summary of this size that is being built, which may be the same one. */
    final void hold(long bytes) {
        if (partition != null) {
            partition.room().require(bytes + (newer == null ? 0 : newer.heapBytes()), ADVICE);
        }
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
        if (partition == null) {
            WindowColumns columns = new WindowColumns(rows);
            partition = new Partition(
                    rows,
                    columns.reserve(MemoryBudget.Use.LASTING, "union"),
                    columns.reserve(MemoryBudget.Use.OPTIONAL, "suffixes"));
        }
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
        if (first > newerStart) {
            newer = null;
            newerStart = last + 1;
        }
        return true;
    }

    @Override
    public final void output(BlockBuilder out) {
        Summary union = cached == null ? Errors.call(this::union) : null;
        if (union != null) {
            if (union.needsFinishing()) {
                Metered.change(union::finish);
            }
            cached = Slices.wrappedBuffer(Metered.compute(union::toBytes));
            hold(Math.max(cached.length(), union.heapBytes()));
        }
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
        Partition from = requireNonNull(partition);
        Suffix suffix = longestSuffix(from);
        return plus(addRows(plus(null, suffix.union()), from.rows(), first, suffix.start() - 1), newer);
    }

    /** Drops the suffixes that start before the frame, and spends half of the free room on the rows up to the next. */
    private Suffix longestSuffix(Partition from) {
        Reservation<Suffixes> room = from.suffixes();
        Suffixes suffixes = requireNonNullElseGet(room.value(), Suffixes::new);
        room.setValue(suffixes);
        while (!suffixes.all.isEmpty() && suffixes.all.getFirst().start() < first) {
            suffixes.heapBytes -= suffixes.all.removeFirst().heapBytes();
        }
        Suffix longest = suffixes.all.isEmpty() ? new Suffix(newerStart, null) : suffixes.all.getFirst();
        if (longest.start() - first < Math.max(1, rowsWorth(longest.heapBytes()))) {
            return longest;
        }
        long more = (MAX_OPTIONAL_BYTES - suffixes.heapBytes) / 2;
        while (more > 0 && !room.request(suffixes.heapBytes + more)) {
            more = more < 2 * longest.heapBytes() ? 0 : more / 2;
        }
        while (more > longest.heapBytes()) {
            long rows = (long) longest.start() - first;
            long spacing = Math.max(rowsWorth(longest.heapBytes()), Math.ceilDiv(rows * longest.heapBytes(), more));
            int start = (int) (longest.start() - Math.max(1, spacing));
            if (start < first) {
                break;
            }
            longest = new Suffix(start, addRows(plus(null, longest.union()), from.rows(), start, longest.start() - 1));
            more -= longest.heapBytes();
            if (more >= 0) {
                suffixes.all.addFirst(longest);
                suffixes.heapBytes += longest.heapBytes();
            }
        }
        room.request(suffixes.heapBytes);
        return longest;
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
        return OWN_BYTES + (newer == null ? 0 : newer.heapBytes());
    }
}
