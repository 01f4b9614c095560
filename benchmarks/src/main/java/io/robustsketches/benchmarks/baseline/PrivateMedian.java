package io.robustsketches.benchmarks.baseline;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Hassidim, Kaplan, Mansour, Matias and Stemmer: many rough copies vote on each step through the sparse vector
 * technique, and differential privacy hides each copy's randomness. The privacy budget is a generous (1, 0.05) over the
 * steps of one look-ahead, by advanced composition, and two sets of copies take turns.
 */
public record PrivateMedian(Statistic statistic, double epsilon, int lookaheadEpochs) implements RobustMethod {
    private static final double DELTA = 0.05;
    private static final int CHECKS_PER_STEP = 8;

    private double growth() {
        return (1 + epsilon / 4) / (1 - epsilon / 4);
    }

    private double steps() {
        return lookaheadEpochs * Math.log(2) / Math.log(growth());
    }

    private double noiseScale() {
        return 4 * Math.sqrt(2 * steps() * Math.log(1 / DELTA));
    }

    /** Enough that the noise of no check outvotes the majority. */
    private int copies() {
        return (int) (2 * noiseScale() * Math.log(CHECKS_PER_STEP * steps() / DELTA));
    }

    /** A copy needs to be right only more often than not. */
    @Override
    public int widestSketch() {
        return Statistic.toWidth(statistic.sizing().tracker(0.75 * epsilon));
    }

    @Override
    public double heapBytes() {
        return 2.0 * copies() * (double) statistic.heapBytes(widestSketch());
    }

    @Override
    public double[] answers(long[] fingerprints, int[] checkpoints, long seed) {
        List<double[]> readings = IntStream.range(0, copies())
                .mapToObj(copy -> readings(fingerprints, checkpoints, Bits.mix(seed + copy)))
                .toList();
        SplittableRandom random = new SplittableRandom(seed);
        double[] answers = new double[checkpoints.length];
        int step = RobustMethod.stepOf(growth(), checkpoints[0]);
        double majority = copies() / 2.0 + laplace(random) / 2;
        for (int check = 0; check < checkpoints.length; check++) {
            double next = Math.pow(growth(), step + 1);
            int at = check;
            if ((double) readings.stream().filter(copy -> copy[at] >= next).count() + laplace(random) > majority) {
                step++;
                majority = copies() / 2.0 + laplace(random) / 2;
            }
            answers[check] = RobustMethod.middle(growth(), step);
        }
        return answers;
    }

    private double[] readings(long[] fingerprints, int[] checkpoints, long salt) {
        Sketch sketch = statistic.create(widestSketch(), salt);
        Arrays.stream(fingerprints, 0, checkpoints[0] - 1).forEach(fingerprint -> sketch.add(fingerprint, 1));
        Sketch.Running running = sketch.running();
        double[] readings = new double[checkpoints.length];
        for (int row = checkpoints[0] - 1, check = 0; check < checkpoints.length; row++) {
            readings[check] = running.addAndEstimate(fingerprints[row], 1);
            check += row + 1 == checkpoints[check] ? 1 : 0;
        }
        return readings;
    }

    private double laplace(SplittableRandom random) {
        return noiseScale() * (random.nextBoolean() ? 1 : -1) * random.nextExponential();
    }
}
