package io.robustsketches.internal.sliding;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.List;

/**
 * The paper's MergeSW for one level, in a batch. It walks the dyadic intervals of positions from the newest to the
 * oldest. Each largest interval that is a small share of its suffix, the rows after it, becomes one block. Later rows
 * only add to the suffix, so a block stays small. Late rows that would make a block too large form finer blocks of
 * their own.
 */
final class Compaction implements Statistic.Suffix {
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
    private final Sketch suffix;
    private long suffixRows;

    /** NaN if the suffix has changed since it was last read. */
    private double suffixEstimate = Double.NaN;

    private double suffixMass;

    private long suffixRowsAtReading;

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
        this.suffix = newCoarseSketch();
        this.suffix.merge(kept);
        this.suffixRows = (long) rows.size() - keptFrom;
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
        long count = Limits.addCounts((long) to - from, blocks.rows());
        Position first = from < to ? rows.position(from) : blocks.first();
        Position last = from < to ? rows.position(to - 1) : blocks.last();
        if (blocks.size() > 0) {
            first = first.min(blocks.first());
            last = last.max(blocks.last());
        }
        boolean indivisible = first.ticks() == last.ticks();
        if (indivisible || (double) count <= level.share() * (double) suffixRows) {
            long used = WorkingMemory.used();
            Block joined = join(blocks.newestFirst(), from, to, first, last, count);
            boolean isKept = indivisible || isSmall(joined.coarse());
            WorkingMemory.releaseTo(used + (isKept ? joined.heapBytes() : 0));
            if (isKept) {
                emit(joined);
                return;
            }
        }
        split(blocks, from, to, middle(first.ticks(), last.ticks()));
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
            emit(parts.spanning().stream().reduce(this::joinPair).orElseThrow());
        }
    }

    private Block joinPair(Block one, Block other) {
        Position first = one.first().min(other.first());
        return join(List.of(one, other), 0, 0, first, one.last().max(other.last()), one.rows() + other.rows());
    }

    private boolean isSmall(Block.Content coarse) {
        Sketch sum = newCoarseSketch();
        coarse.addTo(sum);
        return plan.statistic().isLight(sum, this, COARSE_SLACK * level.share());
    }

    @Override
    public Sketch sketch() {
        return suffix;
    }

    @Override
    public double estimate() {
        suffixEstimate = Double.isNaN(suffixEstimate) ? suffix.estimate() : suffixEstimate;
        return suffixEstimate;
    }

    @Override
    public double recentMass() {
        if (suffixRows > suffixRowsAtReading + suffixRowsAtReading / 16) {
            suffixMass = suffix.mass();
            suffixRowsAtReading = suffixRows;
        }
        return suffixMass;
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
        Block.Content content = new Block.Sketched(sum);
        return Block.of(
                first,
                last,
                count,
                content,
                plan,
                salt,
                from < to
                        ? List.of(content)
                        : blocks.stream().map(Block::coarse).toList());
    }

    private void emit(Block block) {
        result.add(block);
        block.coarse().addTo(suffix);
        suffixRows += block.rows();
        suffixEstimate = Double.NaN;
    }

    private Sketch newCoarseSketch() {
        return plan.statistic().create(plan.coarseWidth(), salt);
    }
}
