package io.robustsketches.internal.sliding;

import static java.util.Objects.requireNonNull;

import io.robustsketches.SketchException;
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
    /**
     * The standard deviation over epsilon that the study {@code sliding-accuracy} measures, for sketches whose counters
     * cannot tell it.
     */
    private static final double TYPICAL_DEVIATION = 0.17;
    /** Noise in one direction stays within this many deviations 99 times in 100. */
    private static final double ONE_SIDED_99 = 2.33;

    private Stitching() {}

    /**
     * The suffix that ends at the finest block on the edge.
     *
     * @param deviation that of the value
     * @param edgeChange by how much all of that block would change the value
     */
    record Stitched(double value, double deviation, double edgeChange) {}

    /**
     * Estimates the rows and blocks after the edge. The count is the number of those rows, without and with the block
     * on the edge.
     */
    static double estimate(
            SlidingPlan plan, long salt, RowBuffer inside, BlockLevels blocks, Position edge, Range count) {
        Statistic statistic = plan.statistic();
        Sketch rows = statistic.create(blocks.levels().getFirst().width(), salt);
        Block.addRows(plan.blockFingerprints(inside), 0, inside.size(), rows);
        EdgeLevels levels = new EdgeLevels(statistic, salt, rows, blocks, edge);
        Stitched stitched = statistic.isSquaredNorm() ? SquareStitching.stitch(levels) : stitch(plan, levels);
        // The finest sketches are narrow, and their noise alone must not pass for a burst.
        double change = statistic
                .possibleChange(count.lower(), count.upper() - count.lower())
                .clamp(stitched.edgeChange());
        double lowest = stitched.value() + Math.min(0, change);
        double highest = stitched.value() + Math.max(0, change);
        double noise = ONE_SIDED_99 * stitched.deviation();
        // An answer must suit both ends: all of the block's weight outside, and all of it inside.
        double most = lowest + plan.epsilon() * statistic.scale(lowest) - noise;
        double least = highest - plan.epsilon() * statistic.scale(highest) + noise;
        if (!(least <= most)) {
            throw new SketchException(
                    "The rows closest to the window's edge hold more than epsilon of the answer, and the sketch cannot tell which are inside: "
                            + "lower epsilon, move span a little, or use FILTER with a plain aggregate");
        }
        return Math.clamp(stitched.value() + change * levels.insideShareOfEdge(), least, most);
    }

    private static Stitched stitch(SlidingPlan plan, EdgeLevels levels) {
        double value = 0;
        double errorBound = 0;
        Sketch suffix = null;
        for (int level = 0; level < levels.count(); level++) {
            Sketch wider = suffix;
            suffix = levels.inside(level);
            // What a narrower level must add or take away should be light, and a burst may lie on either side.
            if (level < levels.count() - 1 && levels.isMostlyInside(level)) {
                levels.addOnEdge(level, suffix);
            }
            double levelErrorBound = suffix.errorBound();
            value += suffix.estimate();
            if (wider != null) {
                Sketch pivot = levels.empty(level);
                pivot.merge(wider);
                double pivotErrorBound = pivot.errorBound();
                value -= pivot.estimate();
                levelErrorBound = Math.sqrt(Math.abs(levelErrorBound - pivotErrorBound))
                        * Math.sqrt(levelErrorBound + pivotErrorBound);
            }
            errorBound = Math.hypot(errorBound, levelErrorBound);
        }
        plan.statistic().checkErrorBound(value, errorBound, plan.epsilon());
        double without = requireNonNull(suffix).estimate();
        levels.addOnEdge(levels.count() - 1, suffix);
        return new Stitched(
                value,
                TYPICAL_DEVIATION * plan.epsilon() * Math.abs(plan.statistic().scale(value)),
                suffix.estimate() - without);
    }
}
