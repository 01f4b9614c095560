package io.robustsketches.internal.sliding;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.List;

/**
 * The paper's MergeSW for one level, in a batch. It walks the dyadic intervals of positions from the newest to the
 * oldest. Each largest interval that is a small share of its suffix, the rows after it, becomes one block. Later rows
 * only add to the suffix, so a block stays small. Late rows that would make a block too large form finer blocks of
 * their own.
 */
final class Compaction {
    /**
     * A coarse sketch is noisy. With this much slack, it splits only blocks that are heavier than their number of rows
     * suggests.
     */
    private static final double COARSE_SLACK = 1.5;

    private final SlidingPlan plan;
    private final SlidingPlan.Level level;
    private final long maxListedRows;
    private final long salt;
    private final RowBuffer rows;
    private final long[] fingerprints;
    private final List<Block> result = new ArrayList<>();
    private final CoarseSuffix suffix;

    /** The sorted rows from {@code keptFrom} on stay rows, and start the suffix. */
    Compaction(
            SlidingPlan plan,
            SlidingPlan.Level level,
            long salt,
            RowBuffer rows,
            long[] fingerprints,
            int keptFrom,
            Sketch kept) {
        this.plan = plan;
        this.level = level;
        this.maxListedRows = plan.maxListedRows(level);
        this.salt = salt;
        this.rows = rows;
        this.fingerprints = fingerprints;
        this.suffix = new CoarseSuffix(plan, salt, kept, (long) rows.size() - keptFrom);
    }

    /** Returns the level's blocks, after taking in a range of the rows. */
    List<Block> run(List<Block> blocks, int from, int to) {
        visit(BlockRange.of(blocks), from, to);
        return result;
    }

    private void visit(BlockRange blocks, int from, int to) {
        if (from == to && blocks.size() <= 1) {
            blocks.newestFirst().forEach(this::emit);
            return;
        }
        long firstTicks = from < to ? rows.ticks(from) : Long.MAX_VALUE;
        long lastTicks = from < to ? rows.ticks(to - 1) : Long.MIN_VALUE;
        if (blocks.size() > 0) {
            firstTicks = Math.min(firstTicks, blocks.first().ticks());
            lastTicks = Math.max(lastTicks, blocks.last().ticks());
        }
        long count = Limits.addCounts((long) to - from, blocks.rows());
        boolean indivisible = firstTicks == lastTicks;
        boolean mayJoin = indivisible || (double) count <= level.share() * (double) suffix.rows();
        if (!mayJoin || !emitJoined(blocks, from, to, indivisible)) {
            split(blocks, from, to, middle(firstTicks, lastTicks));
        }
    }

    /** Makes one block of an interval if that is light, or if it cannot be divided. Returns whether it did. */
    private boolean emitJoined(BlockRange blocks, int from, int to, boolean indivisible) {
        Position first = from < to ? rows.position(from) : blocks.first();
        Position last = from < to ? rows.position(to - 1) : blocks.last();
        if (blocks.size() > 0) {
            first = first.min(blocks.first());
            last = last.max(blocks.last());
        }
        long used = WorkingMemory.used();
        Block joined = join(blocks.newestFirst(), from, to, first, last, blocks.rows() + to - from);
        boolean isKept = indivisible || plan.statistic().isLight(joined.coarse(), suffix, COARSE_SLACK * level.share());
        WorkingMemory.releaseTo(used + (isKept ? emitNew(joined).heapBytes() : 0));
        return isKept;
    }

    /** The first tick of the newer half of the smallest dyadic cell that holds both. */
    private static long middle(long first, long last) {
        long bit = Long.highestOneBit(first ^ last);
        return bit == Long.MIN_VALUE ? 0 : last & -bit;
    }

    private void split(BlockRange blocks, int from, int to, long middle) {
        BlockRange.Parts parts = blocks.split(middle);
        int cut = rows.firstAfter(new Position(middle, -1), from, to);
        visit(parts.newer(), cut, to);
        visit(parts.older(), from, cut);
        // Blocks of one cell, from different partial states, straddle the same edges whether joined or not.
        if (!parts.spanning().isEmpty()) {
            emitNew(parts.spanning().stream().reduce(this::joinPair).orElseThrow());
        }
    }

    private Block joinPair(Block one, Block other) {
        Position first = one.first().min(other.first());
        return join(List.of(one, other), 0, 0, first, one.last().max(other.last()), one.rows() + other.rows());
    }

    private Block join(List<Block> blocks, int from, int to, Position first, Position last, long count) {
        if (count <= maxListedRows) {
            WorkingMemory.reserve(Long.BYTES * count);
            long[] listed = new long[(int) count];
            int size = to - from;
            System.arraycopy(fingerprints, from, listed, 0, size);
            for (Block block : blocks) {
                long[] own = ((Block.Listed) block.content()).fingerprints();
                System.arraycopy(own, 0, listed, size, own.length);
                size += own.length;
            }
            return Block.of(first, last, count, new Block.Listed(listed), plan, salt);
        }
        Sketch sum = plan.statistic().create(level.width(), salt);
        blocks.forEach(block -> block.content().addTo(sum));
        Block.addRows(fingerprints, from, to, sum);
        return Block.of(
                first,
                last,
                count,
                sum,
                plan,
                salt,
                from < to
                        ? sum::addTo
                        : coarse -> blocks.forEach(block -> block.coarse().addTo(coarse)));
    }

    private void emit(Block block) {
        result.add(block);
        suffix.add(block);
    }

    /** Returns the block as it is kept. */
    private Block emitNew(Block block) {
        suffix.add(block);
        result.add(block.freeze());
        return result.getLast();
    }
}
