package io.robustsketches.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.concurrent.ForkJoinPool;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;

/** Counts how often a promise of 99 in 100, or of 95 in 100, was broken. */
public final class Tally {
    /** In JUnit's own pool, a worker that waits for the last test class takes no other work, and half of the cores would idle. */
    private static final ForkJoinPool POOL = new ForkJoinPool();

    private Tally() {}

    /** The most misses that a promise which holds would still produce once in a thousand runs of the test. */
    public static int allowedMisses(int trials, double missRate) {
        double chance = Math.pow(1 - missRate, trials);
        double cumulative = chance;
        int misses = 0;
        while (cumulative < 0.999) {
            chance *= (double) (trials - misses) / (misses + 1) * missRate / (1 - missRate);
            cumulative += chance;
            misses++;
        }
        return misses;
    }

    public static void assertWithin(double[] errors, double epsilon, double missRate) {
        assertThat(Arrays.stream(errors)
                        .filter(error -> !(Math.abs(error) <= epsilon))
                        .count())
                .as("misses among %s", Arrays.toString(errors))
                .isLessThanOrEqualTo(allowedMisses(errors.length, missRate));
    }

    /** Runs the trials on both cores, with seeds from 0. */
    public static double[] overSeeds(int seeds, LongToDoubleFunction trial) {
        return POOL.submit(() ->
                        LongStream.range(0, seeds).parallel().mapToDouble(trial).toArray())
                .join();
    }

    public static double mean(double[] values) {
        return Arrays.stream(values).average().orElseThrow();
    }

    public static double variance(double[] values) {
        double mean = mean(values);
        return Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                / (values.length - 1);
    }
}
