package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.Limits;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Reservation;
import io.trino.spi.block.BlockBuilder;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A frame whose rows cannot be read again, as under {@code DISTINCT} or in {@code MATCH_RECOGNIZE}. The matcher copies a frame
 * at every branch of its pattern, so a copy must cost nothing. All copies share one set of exact counts, and a tree of their
 * rows. Each moves the counts along the tree to its own last row before it uses them.
 */
final class LoggedFrame {
    /** A node, its row, and the row's slice and position. */
    private static final int ROW_BYTES = 160;

    private final Shared shared;
    private Node last;

    /**
     * A row, and what its frame held up to it.
     *
     * @param row null at the root
     */
    private record Node(@Nullable Node parent, @Nullable FrameRow row, int depth, long totalWeight, long bytes) {}

    private static final class Shared {
        final FrameRows rows;
        final FrameAnswer answer;
        final Reservation<Void> room;

        /** Rows from before the first copy are in every frame, so they need no nodes. */
        boolean isCopied;

        /** The last row that the answer holds. */
        Node counted = new Node(null, null, 0, 0, 0);

        Shared(FrameRows rows, WindowColumns columns) {
            this.rows = rows;
            this.answer = FrameAnswer.of(rows, columns, true);
            this.room = columns.reserve(MemoryBudget.Use.LASTING, "log");
        }
    }

    LoggedFrame(FrameRows rows, WindowColumns columns) {
        this.shared = new Shared(rows, columns);
        this.last = shared.counted;
    }

    private LoggedFrame(LoggedFrame original) {
        this.shared = original.shared;
        this.last = original.last;
    }

    LoggedFrame copy() {
        shared.isCopied = true;
        return new LoggedFrame(this);
    }

    void add(WindowColumns columns, int start, int end) {
        for (int number = start; number <= end; number++) {
            FrameRow row = shared.rows.read(columns, number);
            if (row != null) {
                long totalWeight = Limits.addMagnitude(last.totalWeight(), row.weight());
                long bytes =
                        shared.isCopied ? last.bytes() + ROW_BYTES + row.value().length() : 0;
                shared.room.require(bytes + shared.answer.neededBytes(), Frame.ADVICE);
                moveCounts();
                shared.answer.change(row, 0, 1);
                last = shared.isCopied
                        ? new Node(last, row.copy(), last.depth() + 1, totalWeight, bytes)
                        : new Node(null, null, 0, totalWeight, 0);
                shared.counted = last;
            }
        }
    }

    void output(BlockBuilder out) {
        moveCounts();
        shared.answer.output(out);
    }

    @SuppressWarnings("ReferenceEquality") // Nodes are places in the tree.
    private void moveCounts() {
        Cancellation.check();
        if (last == shared.counted) {
            return;
        }
        Deque<FrameRow> missing = new ArrayDeque<>(1);
        for (Node own = last; own != shared.counted; ) {
            if (own.depth() >= shared.counted.depth()) {
                missing.push(requireNonNull(own.row()));
                own = requireNonNull(own.parent());
            } else {
                shared.answer.change(requireNonNull(shared.counted.row()), 0, -1);
                shared.counted = requireNonNull(shared.counted.parent());
            }
        }
        missing.forEach(row -> shared.answer.change(row, 0, 1));
        shared.counted = last;
    }
}
