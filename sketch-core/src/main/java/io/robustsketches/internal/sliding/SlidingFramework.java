package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.List;

/**
 * The paper's framework for sliding windows. The newest rows are kept. Each level holds all the older ones, cut into
 * blocks by {@link Compaction}; all blocks share one salt, so any of them add up, and {@link Stitching} reads them.
 */
public final class SlidingFramework extends SlidingWindow {
    private final SlidingPlan plan;
    private final long salt;
    private BlockLevels blocks = BlockLevels.NONE;
    private long blockBytes;
    private int bufferRows;

    public SlidingFramework(SlidingPlan plan, long span, long salt) {
        super(span);
        this.plan = plan;
        this.salt = salt;
        this.bufferRows = SlidingPlan.bufferRows(plan.keptRows(), 0);
        rows.planFor(bufferRows);
    }

    @Override
    int bufferRows() {
        return bufferRows;
    }

    @Override
    void compact() {
        rows.sort();
        rows.dropFirst(rows.firstAfter(edge(span), 0, rows.size()));
        setBlocks(isExact() && rows.size() <= 2 * plan.keptRows() ? BlockLevels.NONE : cut(rows));
    }

    /** Moves all but the newest of the sorted rows into blocks, and returns all blocks of the window. */
    private BlockLevels cut(RowBuffer sorted) {
        BlockLevels live = blocks.after(edge(span));
        List<SlidingPlan.Level> levels =
                blocks.isSketched(plan) ? plan.levels() : plan.levelsFor(live.rows() + sorted.size());
        int keptFrom = Math.max(0, sorted.size() - keptRows(levels));
        long[] fingerprints = plan.blockFingerprints(sorted);
        Sketch kept = plan.statistic().create(plan.coarseWidth(), salt);
        Block.addRows(fingerprints, keptFrom, sorted.size(), kept);
        List<List<Block>> result = new ArrayList<>();
        for (List<Block> earlier : live.at(levels, plan, salt).blocks()) {
            SlidingPlan.Level level = levels.get(result.size());
            result.add(
                    new Compaction(plan, level, salt, sorted, fingerprints, keptFrom, kept).run(earlier, 0, keptFrom));
        }
        sorted.dropFirst(keptFrom);
        return new BlockLevels(levels, result);
    }

    private int keptRows(List<SlidingPlan.Level> levels) {
        return levels.isEmpty() || levels.equals(plan.levels()) ? plan.keptRows() : Listing.KEPT_ROWS;
    }

    private void setBlocks(BlockLevels changed) {
        blocks = changed;
        blockBytes = changed.heapBytes();
        bufferRows = SlidingPlan.bufferRows(keptRows(changed.levels()), changed.rows());
        rows.planFor(bufferRows);
    }

    @Override
    public void merge(SlidingWindow other) {
        // The rows first: a block relies on the newer rows that its own state had kept.
        super.merge(other);
        BlockLevels theirs = ((SlidingFramework) other).blocks;
        if (!theirs.isEmpty()) {
            List<SlidingPlan.Level> levels = blocks.isSketched(plan) ? plan.levels() : theirs.levels();
            blocks = blocks.at(levels, plan, salt).plus(theirs.at(levels, plan, salt));
            compact();
        }
    }

    @Override
    public Reading estimate(long lookBack) {
        Position edge = edge(lookBack);
        RowBuffer inside = rows.sortedAfter(edge);
        if (!isExact(edge)) {
            long most = inside.size() + blocks.after(edge).rows();
            long onEdge = blocks.finest().stream()
                    .filter(block -> block.isCutBy(edge))
                    .mapToLong(Block::rows)
                    .sum();
            Range count = new Range((double) (most - onEdge), (double) most);
            return new Reading(Stitching.estimate(plan, salt, inside, blocks, edge, count), false, count);
        }
        CountTable counts = new CountTable(1);
        for (int row = 0; row < inside.size(); row++) {
            counts.add(inside.fingerprints()[row], 1);
        }
        return Reading.exact(counts.exact(plan.statistic()));
    }

    @Override
    public boolean isExact() {
        return isExact(edge(span));
    }

    private boolean isExact(Position edge) {
        return blocks.finest().stream().allMatch(block -> block.isOutside(edge));
    }

    @Override
    public long heapBytes() {
        return 56 + rows.heapBytes() + blockBytes;
    }

    @Override
    public int formatVersion() {
        return 1;
    }

    @Override
    public void write(ByteWriter out) {
        RowBuffer sorted = rows.sortedAfter(edge(span));
        boolean exact = isExact() && sorted.size() < SlidingPlan.bufferRows(plan.keptRows(), 0);
        BlockLevels written = exact ? BlockLevels.NONE : cut(sorted);
        sorted.write(out);
        BlockFormat.write(out, plan, written);
    }

    @Override
    public void read(ByteReader in) {
        readRows(in);
        setBlocks(BlockFormat.read(in, plan, salt));
    }
}
