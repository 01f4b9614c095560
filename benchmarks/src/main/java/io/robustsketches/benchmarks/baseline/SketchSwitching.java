package io.robustsketches.benchmarks.baseline;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Bits;

/**
 * Ben-Eliezer, Jayaram, Woodruff and Yogev: a full tracker for every step. Its space is steps × width, which is least
 * when rounding takes a third of epsilon.
 *
 * @param epochsAlive how many epochs' worth of sketches our framework keeps, with its narrow distant ones, as this may too
 */
public record SketchSwitching(Statistic statistic, double epsilon, double epochsAlive) implements RobustMethod {
    private static final double NOISE_DEVIATIONS = 3.75;

    private double growth() {
        return (1 + epsilon / 3) / (1 - epsilon / 3);
    }

    @Override
    public int widestSketch() {
        return Statistic.toWidth(statistic.sizing().tracker(2 * epsilon / 3 / NOISE_DEVIATIONS));
    }

    @Override
    public double heapBytes() {
        return epochsAlive * Math.log(2) / Math.log(growth()) * (double) statistic.heapBytes(widestSketch());
    }

    /** A sketch is given its rows only when its turn comes, which changes none of its counters. */
    @Override
    public double[] answers(long[] fingerprints, int[] checkpoints, long seed) {
        double[] answers = new double[checkpoints.length];
        int step = RobustMethod.stepOf(growth(), checkpoints[0]);
        Sketch watched = statistic.create(widestSketch(), seed);
        int fed = 0;
        for (int check = 0; check < checkpoints.length; check++) {
            for (; fed < checkpoints[check]; fed++) {
                watched.add(fingerprints[fed], 1);
            }
            int reached = RobustMethod.stepOf(growth(), watched.estimate());
            if (reached > step) {
                step = reached;
                watched = statistic.create(widestSketch(), Bits.mix(seed + step));
                fed = 0;
            }
            answers[check] = RobustMethod.middle(growth(), step);
        }
        return answers;
    }
}
