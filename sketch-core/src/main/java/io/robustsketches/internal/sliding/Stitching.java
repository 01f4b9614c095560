package io.robustsketches.internal.sliding;

import static java.util.Objects.requireNonNull;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.CountSketch;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.rows.Position;

/**
 * The paper's StitchSW. The widest level estimates a suffix that ends near the window's edge. Each narrower level then
 * moves that end closer, by a suffix-pivoted difference: its reading of its own suffix, minus its reading of the last
 * level's suffix folded down. What is left lies inside one finest block, and is interpolated.
 */
final class Stitching {
    /** The part of epsilon that interpolation may lose if all of a block's weight sits at one end. */
    private static final double INTERPOLATION = 0.5;
    /** Noise in one direction stays within this many deviations 99 times in 100. */
    private static final double ONE_SIDED_99 = 2.33;

    private Stitching() {}

    /**
     * The suffix that ends at the finest block on the edge.
     *
     * @param deviation that of the value, or 0 if only the widths vouch for it
     * @param edgeChange by how much all of that block would change the value
     */
    record Stitched(double value, double deviation, double edgeChange) {}

    /** Estimates the rows and blocks that come after the edge. They are so many without the block on it, and with it. */
    static double estimate(
            SlidingPlan plan, long salt, RowBuffer inside, BlockLevels blocks, Position edge, Range count) {
        Statistic statistic = plan.statistic();
        Sketch rows = statistic.create(blocks.levels().getFirst().width(), salt);
        Block.addRows(plan.blockFingerprints(inside), 0, inside.size(), rows);
        EdgeLevels levels = new EdgeLevels(statistic, salt, rows, blocks, edge);
        Stitched stitched = rows instanceof CountSketch ? SquareStitching.stitch(levels) : stitch(plan, levels);
        // The finest sketches are narrow, and their noise alone must not pass for a burst.
        double change = statistic
                .possibleChange(count.lower(), count.upper() - count.lower())
                .clamp(stitched.edgeChange());
        double allowed = plan.epsilon() * Math.max(0, statistic.scale(stitched.value() + Math.min(0, change)));
        double slack = Math.min(INTERPOLATION * allowed, allowed - ONE_SIDED_99 * stitched.deviation());
        if (!(Math.abs(change) / 2 <= slack)) {
            throw new SketchException("Too much weight lies right at the window's edge to keep within epsilon: "
                    + "lower epsilon, move span a little, or use FILTER with a plain aggregate");
        }
        double reach = change == 0 ? 1 : Math.min(1, slack / Math.abs(change));
        return stitched.value() + change * Math.clamp(levels.insideShareOfEdge(), 1 - reach, reach);
    }

    private static Stitched stitch(SlidingPlan plan, EdgeLevels levels) {
        double value = 0;
        double doubt = 0;
        Sketch suffix = null;
        for (int level = 0; level < levels.count(); level++) {
            Sketch wider = suffix;
            suffix = levels.inside(level);
            // What a narrower level must add or take away should be light, and a burst may lie on either side.
            if (level < levels.count() - 1 && levels.isMostlyInside(level)) {
                levels.addOnEdge(level, suffix);
            }
            double ownDoubt = suffix.doubt();
            value += suffix.estimate();
            if (wider != null) {
                Sketch pivot = levels.empty(level);
                pivot.merge(wider);
                double pivotDoubt = pivot.doubt();
                value -= pivot.estimate();
                ownDoubt = Math.sqrt(Math.abs(ownDoubt - pivotDoubt)) * Math.sqrt(ownDoubt + pivotDoubt);
            }
            doubt = Math.hypot(doubt, ownDoubt);
        }
        plan.statistic().checkDoubt(value, doubt, plan.epsilon());
        double without = requireNonNull(suffix).estimate();
        levels.addOnEdge(levels.count() - 1, suffix);
        return new Stitched(value, 0, suffix.estimate() - without);
    }
}
