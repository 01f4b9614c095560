package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.Limits;
import io.robustsketches.internal.hash.Position;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The paper's MergeSW for one level, in a batch. It walks the dyadic grid of positions from the newest cell to the
 * oldest, and makes one block of every largest cell that is small beside what comes after it. Later rows can only add to
 * what comes after, so a block stays small. Late rows that would swell a block form finer blocks of their own.
 */
final class Compaction {
    /** The gauge is noisy. With this much room, it splits only blocks that are heavier than their rows suggest. */
    private static final double GAUGE_SLACK = 1.5;

    private final SlidingPlan plan;
    private final SlidingPlan.Level level;
    private final long salt;
    private final RowBuffer rows;
    private final List<Block> result = new ArrayList<>();
    private final Sketch suffix;
    private long suffixRows;
    /** An earlier reading of the suffix is a safe stand-in, as the suffix only grows. */
    private double suffixMass;

    private long suffixRowsAtReading;

    /** The sorted rows from {@code keptFrom} on stay rows, and start the suffix. */
    Compaction(SlidingPlan plan, SlidingPlan.Level level, long salt, RowBuffer rows, int keptFrom, Sketch kept) {
        this.plan = plan;
        this.level = level;
        this.salt = salt;
        this.rows = rows;
        this.suffix = newGauge();
        this.suffix.merge(kept);
        this.suffixRows = (long) rows.size() - keptFrom;
    }

    /** Returns the level's blocks, after taking in a range of the rows. */
    List<Block> run(List<Block> blocks, int from, int to) {
        visit(blocks, from, to);
        return result;
    }

    private void visit(List<Block> blocks, int from, int to) {
        if (from == to && blocks.size() <= 1) {
            blocks.forEach(this::emit);
            return;
        }
        long count = (long) to - from;
        Position first = from < to ? rows.position(from) : blocks.getFirst().first();
        Position last = from < to ? rows.position(to - 1) : blocks.getFirst().last();
        for (Block block : blocks) {
            count = Limits.addCounts(count, block.rows());
            first = first.min(block.first());
            last = last.max(block.last());
        }
        boolean indivisible = first.ticks() == last.ticks();
        if (indivisible || (double) count <= level.share() * (double) suffixRows) {
            Sketch gauge = sum(blocks, Block::gauge, from, to, plan.gaugeWidth());
            if (indivisible || isSmall(gauge)) {
                emit(join(blocks, from, to, new Block(first, last, count, sketched(gauge), sketched(gauge))));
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

    private void split(List<Block> blocks, int from, int to, long middle) {
        List<Block> older = new ArrayList<>();
        List<Block> newer = new ArrayList<>();
        List<Block> spanning = new ArrayList<>();
        for (Block block : blocks) {
            (block.last().ticks() < middle ? older : block.first().ticks() >= middle ? newer : spanning).add(block);
        }
        int cut = rows.firstAfter(new Position(middle, -1), from, to);
        visit(newer, cut, to);
        visit(older, from, cut);
        // Blocks of one cell, from different partial states, straddle the same edges whether joined or not.
        spanning.stream().reduce(this::joinPair).ifPresent(this::emit);
    }

    private Block joinPair(Block one, Block other) {
        List<Block> both = List.of(one, other);
        Block.Content gauge = sketched(sum(both, Block::gauge, 0, 0, plan.gaugeWidth()));
        long count = one.rows() + other.rows();
        return join(
                both,
                0,
                0,
                new Block(one.first().min(other.first()), one.last().max(other.last()), count, gauge, gauge));
    }

    /**
     * Above p = 1 a block's own moment bounds what it can ever add. Up to 1 that moment overstates it, and the paper
     * goes by the difference, which can only shrink. For entropy the share of the rows is the bound, and the difference
     * splits the blocks that come close to it.
     */
    private boolean isSmall(Sketch gauge) {
        Statistic statistic = plan.statistic();
        if (statistic.p() > 1) {
            if (suffixRows > suffixRowsAtReading + suffixRowsAtReading / 16) {
                suffixMass = suffix.mass();
                suffixRowsAtReading = suffixRows;
            }
            return gauge.mass() <= GAUGE_SLACK * level.share() * suffixMass;
        }
        Sketch joined = newGauge();
        joined.merge(suffix);
        joined.merge(gauge);
        double before = suffix.estimate();
        double change = Math.abs(joined.estimate() - before);
        return change <= GAUGE_SLACK * level.share() * (statistic.isEntropy() ? 4 : before);
    }

    /** Gives the outline of a joined block, which holds only the gauge, its content. */
    private Block join(List<Block> blocks, int from, int to, Block outline) {
        Block.Content content;
        Block.Content gauge = outline.gauge();
        if (outline.rows() <= plan.maxListedRows(level)) {
            LongArrayList listed = new LongArrayList(rows.fingerprints(), from, to - from);
            blocks.forEach(block -> listed.addElements(listed.size(), ((Block.Listed) block.content()).fingerprints()));
            content = new Block.Listed(listed.toLongArray());
            gauge = content.heapBytes() < gauge.heapBytes() ? content : gauge;
        } else if (level.width() == plan.gaugeWidth()) {
            content = gauge;
        } else {
            content = sketched(sum(blocks, Block::content, from, to, level.width()));
        }
        return new Block(outline.first(), outline.last(), outline.rows(), content, gauge);
    }

    private Sketch sum(List<Block> blocks, Function<Block, Block.Content> part, int from, int to, int width) {
        Sketch sum = plan.statistic().create(width, salt);
        blocks.forEach(block -> part.apply(block).addTo(sum));
        Block.addRows(rows.fingerprints(), from, to, sum);
        return sum;
    }

    private void emit(Block block) {
        result.add(block);
        block.gauge().addTo(suffix);
        suffixRows += block.rows();
    }

    private Sketch newGauge() {
        return plan.statistic().create(plan.gaugeWidth(), salt);
    }

    private static Block.Content sketched(Sketch sketch) {
        return new Block.Sketched(sketch);
    }
}
