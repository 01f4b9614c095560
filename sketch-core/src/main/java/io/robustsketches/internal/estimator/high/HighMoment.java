package io.robustsketches.internal.estimator.high;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sizing;
import io.robustsketches.internal.estimator.Sketch;
import java.util.stream.IntStream;

/**
 * F_p for whole p above 2, whose sketch grows with the number of distinct values. The factors in its widths are fitted
 * to the study {@code high-moments}, and frozen by the stored format.
 */
public final class HighMoment extends Moment {
    /**
     * The most cells that are spent against rare collisions of heavy values. The sketch's error bound detects the rest.
     */
    private static final double MAX_COLLISION_WIDTH = 1 << 20;

    private final RootsOfUnitySketch.Roots roots;

    private record Widths(int p, long maxDistinct) implements Sizing {
        @Override
        public double tracker(double deviation) {
            return difference(deviation, 1.0 / p);
        }

        @Override
        public double difference(double deviation, double share) {
            double precision = Math.min(1, p * share) / (deviation * deviation);
            double distinct = (double) maxDistinct;
            // One heavy value among singletons, at the count where its relative noise peaks.
            double heavyValue = 0.5 * StrictMath.pow(p - 1, 2 - 2.0 / p) * StrictMath.pow(distinct, 1 - 2.0 / p);
            double collisions = Math.min(MAX_COLLISION_WIDTH, 10 * StrictMath.pow(4, p) / p * precision);
            // Singletons alone, with the variance that CollisionBound computes for them.
            double factorial = IntStream.rangeClosed(1, p).reduce(1, (left, right) -> left * right);
            double flat = factorial * (1 << p) / 4 * StrictMath.pow(distinct, p - 2) * precision;
            return Math.max(collisions, 1.4 * heavyValue * precision + StrictMath.pow(flat, 1.0 / (p - 1)));
        }
    }

    private HighMoment(RootsOfUnitySketch.Roots roots, long maxDistinct) {
        super(roots.p(), new Widths(roots.p(), maxDistinct), 2 * Double.BYTES, roots.unit() == 1 ? 3 : 6);
        this.roots = roots;
    }

    public static HighMoment of(int p, long maxDistinct) {
        return new HighMoment(RootsOfUnitySketch.Roots.of(p), maxDistinct);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new RootsOfUnitySketch(roots, width, salt);
    }

    @Override
    public boolean dependsOnData() {
        return true;
    }

    @Override
    public String tooNoisyMessage() {
        return "The sketch is too noisy on these values to keep F_" + roots.p()
                + " within epsilon: raise max_distinct or epsilon (a monitor has only epsilon)";
    }
}
