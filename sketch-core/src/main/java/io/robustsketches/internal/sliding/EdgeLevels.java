package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.rows.Position;
import java.util.List;
import java.util.function.Predicate;

/**
 * Each level's blocks, by whether they are inside a window, on its edge, or outside.
 *
 * @param rows the rows inside that are in no block, at the widest level's width
 */
record EdgeLevels(Statistic statistic, long salt, Sketch rows, BlockLevels blocks, Position edge) {
    int count() {
        return blocks.levels().size();
    }

    Sketch empty(int level) {
        return statistic.create(blocks.levels().get(level).width(), salt);
    }

    /** All that is surely inside. Call once for each level: a single level's sketch is large, and is not copied. */
    Sketch inside(int level) {
        Sketch sum = count() > 1 ? fold(rows, level) : rows;
        for (Block block : blocks.blocks().get(level)) {
            if (block.isInside(edge)) {
                block.content().addTo(sum);
            }
        }
        return sum;
    }

    /** A wider level's sketch at this level's width. */
    Sketch fold(Sketch wide, int level) {
        Sketch narrow = empty(level);
        narrow.merge(wide);
        return narrow;
    }

    private List<Block> onEdge(int level) {
        return blocks.blocks().get(level).stream()
                .filter(block -> block.isCutBy(edge))
                .toList();
    }

    void addOnEdge(int level, Sketch target) {
        onEdge(level).forEach(block -> block.content().addTo(target));
    }

    /** The share of the weight of a level's blocks on the edge that is inside, as the finest blocks tell. */
    double insideShareOfWeight(int level) {
        List<Block> cut = onEdge(level);
        List<Block> covered = blocks.finest().stream()
                .filter(fine -> cut.stream().anyMatch(wide -> wide.overlaps(fine)))
                .toList();
        double inside = weight(covered, block -> block.isInside(edge));
        return inside <= 0 ? 0 : inside / (inside + Math.max(0, weight(covered, block -> !block.isInside(edge))));
    }

    private double weight(List<Block> finest, Predicate<Block> side) {
        Sketch sum = empty(count() - 1);
        finest.stream().filter(side).forEach(block -> block.content().addTo(sum));
        return statistic.blockWeight(
                sum, finest.stream().filter(side).mapToLong(Block::rows).sum());
    }

    /** The share of the finest blocks on the edge that is inside, if their rows are evenly spread. */
    double insideShareOfEdge() {
        double all = 0;
        double inside = 0;
        for (Block block : onEdge(count() - 1)) {
            all += (double) block.rows();
            inside += (double) block.rows() * block.insideFraction(edge);
        }
        return all == 0 ? 0 : inside / all;
    }
}
