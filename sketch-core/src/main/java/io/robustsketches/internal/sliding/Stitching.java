package io.robustsketches.internal.sliding;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Position;
import java.util.List;

/**
 * The paper's StitchSW. The widest level estimates the suffix from its boundary nearest to the window's edge. Each
 * narrower level then moves that boundary closer, by a suffix-pivoted difference: its reading of its own suffix, minus
 * its reading of the last level's suffix folded down. What is left lies inside one finest block, and is interpolated.
 */
final class Stitching {
    /** The part of epsilon that interpolation may lose if all of a block's weight sits at one end. */
    private static final double INTERPOLATION = 0.5;
    /** Past this part of epsilon, even the middle of the block is too far from either end. */
    private static final double MAX_EDGE_ERROR = 0.8;

    private Stitching() {}

    /** Estimates the rows and blocks that come after the edge. */
    static double estimate(SlidingPlan plan, long salt, RowBuffer inside, BlockLevels blocks, Position edge) {
        List<SlidingPlan.Level> levels = blocks.levels();
        Statistic statistic = plan.statistic();
        Sketch rows = statistic.create(levels.getFirst().width(), salt);
        Block.addRows(plan.blockFingerprints(inside), 0, inside.size(), rows);
        double value = 0;
        double doubt = 0;
        Sketch suffix = rows;
        for (int level = 0; level < levels.size(); level++) {
            int width = levels.get(level).width();
            Sketch wider = suffix;
            suffix = levels.size() == 1 ? rows : fold(statistic, rows, width, salt);
            boolean finest = level == levels.size() - 1;
            for (Block block : blocks.blocks().get(level)) {
                if (block.isInside(edge) || (!finest && !block.isOutside(edge) && block.insideFraction(edge) > 0.5)) {
                    block.content().addTo(suffix);
                }
            }
            double ownDoubt = suffix.doubt();
            value += suffix.estimate();
            if (level > 0) {
                Sketch pivot = fold(statistic, wider, width, salt);
                double pivotDoubt = pivot.doubt();
                value -= pivot.estimate();
                ownDoubt = Math.sqrt(Math.abs(ownDoubt - pivotDoubt)) * Math.sqrt(ownDoubt + pivotDoubt);
            }
            doubt = Math.hypot(doubt, ownDoubt);
        }
        statistic.checkDoubt(value, doubt, plan.epsilon());
        return value + interpolate(plan, value, suffix, blocks.finest(), edge);
    }

    private static double interpolate(
            SlidingPlan plan, double value, Sketch suffix, List<Block> finest, Position edge) {
        double without = suffix.estimate();
        double rows = 0;
        double rowsInside = 0;
        for (Block block : finest) {
            if (!block.isInside(edge) && !block.isOutside(edge)) {
                block.content().addTo(suffix);
                rows += (double) block.rows();
                rowsInside += (double) block.rows() * block.insideFraction(edge);
            }
        }
        double change = suffix.estimate() - without;
        if (rows == 0 || change == 0) {
            return 0;
        }
        double allowed = plan.epsilon() * plan.statistic().scale(value) / Math.abs(change);
        if (!(MAX_EDGE_ERROR * allowed >= 0.5)) {
            throw new SketchException("Too much weight lies right at the window's edge to keep within epsilon: "
                    + "lower epsilon, move span a little, or use FILTER with a plain aggregate");
        }
        double reach = Math.clamp(INTERPOLATION * allowed, 0.5, 1);
        return change * Math.clamp(rowsInside / rows, 1 - reach, reach);
    }

    private static Sketch fold(Statistic statistic, Sketch wide, int width, long salt) {
        Sketch narrow = statistic.create(width, salt);
        narrow.merge(wide);
        return narrow;
    }
}
