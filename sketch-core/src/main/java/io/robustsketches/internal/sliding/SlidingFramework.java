package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.CountTable;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Position;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The paper's framework for sliding windows. The newest rows are kept. Each level holds all the older ones, cut into
 * blocks by {@link Compaction}; all blocks share one salt, so any of them add up, and {@link Stitching} reads them.
 */
public final class SlidingFramework extends SlidingWindow {
    private final SlidingPlan plan;
    private final long salt;
    /** Empty until the buffer first overflows. */
    private List<List<Block>> levels = List.of();

    private long blockBytes;
    private long rowsInBlocks;

    public SlidingFramework(SlidingPlan plan, long span, long salt) {
        super(span);
        this.plan = plan;
        this.salt = salt;
    }

    @Override
    int bufferRows() {
        return plan.bufferRows(rowsInBlocks);
    }

    @Override
    void compact() {
        rows.sort();
        rows.dropFirst(rows.firstAfter(edge(span), 0, rows.size()));
        if (isExact() && rows.size() <= 2 * plan.keptRows()) {
            setLevels(List.of());
        } else {
            setLevels(cut(rows));
        }
        rows.shrinkToward(bufferRows());
    }

    /** Moves all but the newest of the sorted rows into blocks, and returns the levels with them. */
    private List<List<Block>> cut(RowBuffer sorted) {
        int keptFrom = Math.max(0, sorted.size() - plan.keptRows());
        Sketch kept = plan.statistic().create(plan.gaugeWidth(), salt);
        Block.addRows(sorted.fingerprints(), keptFrom, sorted.size(), kept);
        Position edge = edge(span);
        List<List<Block>> result = new ArrayList<>();
        for (SlidingPlan.Level level : plan.levels()) {
            List<Block> live = blocks(result.size()).stream()
                    .filter(block -> !block.isOutside(edge))
                    .toList();
            result.add(new Compaction(plan, level, salt, sorted, keptFrom, kept).run(live, 0, keptFrom));
        }
        sorted.dropFirst(keptFrom);
        return result;
    }

    private List<Block> blocks(int level) {
        return levels.isEmpty() ? List.of() : levels.get(level);
    }

    private void setLevels(List<List<Block>> changed) {
        levels = changed;
        blockBytes = changed.stream()
                .flatMap(List::stream)
                .mapToLong(Block::heapBytes)
                .sum();
        rowsInBlocks =
                blocks(plan.levels().size() - 1).stream().mapToLong(Block::rows).sum();
    }

    @Override
    public void merge(SlidingWindow other) {
        // The rows first: a block relies on the newer rows that its own state had kept.
        super.merge(other);
        SlidingFramework framework = (SlidingFramework) other;
        if (!framework.levels.isEmpty()) {
            levels = IntStream.range(0, plan.levels().size())
                    .mapToObj(level -> Stream.concat(blocks(level).stream(), framework.blocks(level).stream())
                            .toList())
                    .toList();
            compact();
        }
    }

    @Override
    public Reading estimate(long lookBack) {
        Position edge = edge(lookBack);
        RowBuffer inside = rows.sortedAfter(edge);
        if (!isExact(edge)) {
            return new Reading(Stitching.estimate(plan, salt, inside, levels, edge), false);
        }
        CountTable counts = new CountTable(1);
        for (int row = 0; row < inside.size(); row++) {
            counts.add(inside.fingerprints()[row], 1);
        }
        return new Reading(counts.exact(plan.statistic()), true);
    }

    @Override
    public boolean isExact() {
        return isExact(edge(span));
    }

    private boolean isExact(Position edge) {
        return levels.isEmpty() || levels.getLast().stream().allMatch(block -> block.isOutside(edge));
    }

    @Override
    public long heapBytes() {
        return 56 + rows.heapBytes() + blockBytes;
    }

    @Override
    public void write(ByteWriter out) {
        RowBuffer sorted = rows.sortedAfter(edge(span));
        boolean exact = isExact() && sorted.size() < plan.bufferRows(0);
        List<List<Block>> blocks = exact ? List.of() : cut(sorted);
        sorted.write(out);
        out.writeBoolean(exact);
        for (int level = 0; level < blocks.size(); level++) {
            BlockFormat.write(out, blocks.get(level));
        }
    }

    @Override
    public void read(ByteReader in) {
        readRows(in);
        if (!in.readBoolean()) {
            setLevels(plan.levels().stream()
                    .map(level -> BlockFormat.read(in, plan, level, salt))
                    .toList());
        }
    }
}
