package io.robustsketches.internal.sliding;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.rows.Position;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Blocks in the order of their first positions, which can be split at a tick without a pass over them. */
final class BlockRange {
    private final Block[] blocks;
    /** For each block, the rows of those before it; and the one that ends last, up to and including it. */
    private final long[] rowsBefore;

    private final Block[] endingLast;
    private final int from;
    private final int to;

    private BlockRange(Block[] blocks, long[] rowsBefore, Block[] endingLast, int from, int to) {
        this.blocks = blocks;
        this.rowsBefore = rowsBefore;
        this.endingLast = endingLast;
        this.from = from;
        this.to = to;
    }

    /** Fastest for blocks that come from the newest to the oldest, as compaction leaves them. */
    static BlockRange of(List<Block> unsorted) {
        Block[] blocks = unsorted.reversed().toArray(Block[]::new);
        Arrays.sort(blocks, (one, other) -> one.first().compareTo(other.first()));
        long[] rowsBefore = new long[blocks.length + 1];
        Block[] endingLast = new Block[blocks.length];
        for (int index = 0; index < blocks.length; index++) {
            rowsBefore[index + 1] = Limits.addCounts(rowsBefore[index], blocks[index].rows());
            endingLast[index] = index > 0 && blocks[index].last().isBefore(endingLast[index - 1].last())
                    ? endingLast[index - 1]
                    : blocks[index];
        }
        return new BlockRange(blocks, rowsBefore, endingLast, 0, blocks.length);
    }

    int size() {
        return to - from;
    }

    long rows() {
        return rowsBefore[to] - rowsBefore[from];
    }

    Position first() {
        return blocks[from].first();
    }

    Position last() {
        return endingLast[to - 1].last();
    }

    List<Block> newestFirst() {
        return Arrays.asList(blocks).subList(from, to).reversed();
    }

    /** The blocks before a tick, from it on, and across it. */
    record Parts(BlockRange older, BlockRange newer, List<Block> spanning) {}

    Parts split(long middle) {
        int low = from;
        for (int high = to; low < high; ) {
            int probe = (low + high) >>> 1;
            if (blocks[probe].first().ticks() >= middle) {
                high = probe;
            } else {
                low = probe + 1;
            }
        }
        BlockRange older = new BlockRange(blocks, rowsBefore, endingLast, from, low);
        BlockRange newer = new BlockRange(blocks, rowsBefore, endingLast, low, to);
        if (low == from || older.last().ticks() < middle) {
            return new Parts(older, newer, List.of());
        }
        Map<Boolean, List<Block>> byEnd = older.newestFirst().stream()
                .collect(Collectors.partitioningBy(block -> block.last().ticks() < middle));
        return new Parts(
                of(requireNonNull(byEnd.get(true))), of(newer.newestFirst()), requireNonNull(byEnd.get(false)));
    }
}
