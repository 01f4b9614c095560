package io.robustsketches.internal.sliding;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.rows.Position;

/**
 * The paper's StitchSW. The widest level estimates a suffix that ends near the window's edge. Each narrower level then
 * moves that end closer, by a suffix-pivoted difference: its reading of its own suffix, minus its reading of the last
 * level's suffix folded down. What is left lies inside one finest block, and is interpolated.
 *
 * <p>A block on the edge offers two suffixes, one without it and one with it. If it has the weight a inside and b
 * outside, the differences from them have variances in proportion to a and b. Their mean, weighted by b and a, has the
 * variance ab/(a+b). That is less than either, and keeps clear of a burst on one side.
 */
final class Stitching {
    /**
     * The standard deviation over epsilon that the study {@code sliding-accuracy} typically measures, for sketches whose
     * counters cannot tell it. Allowing for the worst edge's 0.3 here would refuse up to 1 in 20 good answers.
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
        int finest = levels.count() - 1;
        Measurement pivot = Measurement.NONE;
        double value = 0;
        double errorBound = 0;
        for (int level = 0; level < finest; level++) {
            double share = levels.insideShareOfWeight(level);
            Sketch suffix = levels.inside(level);
            Measurement without = Measurement.of(suffix);
            Measurement foldedWithout = Measurement.of(levels.fold(suffix, level + 1));
            levels.addOnEdge(level, suffix);
            Measurement between = without.toward(Measurement.of(suffix), share);
            value += between.value() - pivot.value();
            errorBound = Math.hypot(errorBound, between.errorBoundSince(pivot));
            pivot = foldedWithout.toward(Measurement.of(levels.fold(suffix, level + 1)), share);
        }
        Sketch suffix = levels.inside(finest);
        Measurement without = Measurement.of(suffix);
        value += without.value() - pivot.value();
        plan.statistic().checkErrorBound(value, Math.hypot(errorBound, without.errorBoundSince(pivot)), plan.epsilon());
        levels.addOnEdge(finest, suffix);
        return new Stitched(
                value,
                TYPICAL_DEVIATION * plan.epsilon() * Math.abs(plan.statistic().scale(value)),
                suffix.estimate() - without.value());
    }

    /** A sketch's estimate, and its {@link Sketch#errorBound}. */
    private record Measurement(double value, double errorBound) {
        static final Measurement NONE = new Measurement(0, 0);

        static Measurement of(Sketch sketch) {
            return new Measurement(sketch.estimate(), sketch.errorBound());
        }

        Measurement toward(Measurement other, double share) {
            return new Measurement(
                    value + share * (other.value - value), errorBound + share * (other.errorBound - errorBound));
        }

        /** The bound on a difference: the noise of the rows that both readings have in common cancels. */
        double errorBoundSince(Measurement pivot) {
            return Math.sqrt(Math.abs(errorBound - pivot.errorBound)) * Math.sqrt(errorBound + pivot.errorBound);
        }
    }
}
