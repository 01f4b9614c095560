package io.robustsketches.benchmarks.baseline;

import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The paper's plan for p above 2 with the most practical sampler we found: heavy values apart, the rest by sampling. Each
 * level keeps a quarter of the values of the one before, in signed counters. A cell counts at the first level where it
 * stands out from that level's noise, and at the last level, where values are as good as alone, it counts in any case.
 */
public final class LevelSampling {
    private static final double LAST_LOAD = 0.02;

    private final long[][] levels;

    /** Shares the counters evenly between as many levels as the number of values needs. */
    public LevelSampling(long counters, int items) {
        int count = 1;
        while (items / Math.pow(4, count - 1) > LAST_LOAD * (double) counters / count) {
            count++;
        }
        levels = new long[count][(int) (counters / count)];
    }

    public void add(long fingerprint, long weight) {
        int deepest = Math.min(levels.length - 1, Long.numberOfTrailingZeros(fingerprint >>> 1) / 2);
        for (int level = 0; level <= deepest; level++) {
            levels[level][Bits.cell(fingerprint, levels[level].length)] += Bits.signed(weight, fingerprint, 0);
        }
    }

    /** A cell stands out from this many standard deviations of its level. */
    public double estimate(int p, double deviations) {
        double[] noise = Stream.of(levels)
                .mapToDouble(level -> Arrays.stream(level)
                        .mapToDouble(sum -> (double) sum * (double) sum)
                        .average()
                        .orElseThrow())
                .toArray();
        double[] bars = Arrays.stream(noise)
                .map(variance -> deviations * Math.max(0.5, Math.sqrt(variance)))
                .toArray();
        double sum = 0;
        for (int cell = 0; cell < levels[0].length; cell++) {
            int level = 0;
            while (level < levels.length - 1 && Math.abs((double) levels[level][cell]) < bars[level]) {
                level++;
            }
            double magnitude = Math.abs((double) levels[level][cell]);
            sum += Math.scalb(withoutNoise(magnitude, noise[level], p), 2 * level);
        }
        return sum;
    }

    /** The Hermite polynomial: unbiased for a count's p-th power under noise of this variance. */
    private static double withoutNoise(double magnitude, double variance, int p) {
        double lower = 1;
        double power = magnitude;
        for (int degree = 1; degree < p; degree++) {
            double higher = magnitude * power - degree * variance * lower;
            lower = power;
            power = higher;
        }
        return magnitude == 0 ? 0 : power;
    }
}
