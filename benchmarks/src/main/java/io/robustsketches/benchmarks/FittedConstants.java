package io.robustsketches.benchmarks;

import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures the constants of {@code OrderedMean} and {@code EntropyEstimator} from draws that share no code with them. */
final class FittedConstants {
    private static final int PROJECTIONS = 5;
    private static final int ENTROPY_PROJECTIONS = 6;
    private static final int DRAWS = 200_000;

    private FittedConstants() {}

    static void run() throws IOException {
        Report report = new Report("fitted-constants", "Constant", "Measured");
        for (double p : new double[] {0.01, 0.5, 1, 1.5, 1.9}) {
            double[][] logs = sortedLogs(p);
            double[] weights = bestWeights(logs);
            report.row(
                    "`OrderedMean` at p = " + p,
                    "weights "
                            + Arrays.stream(weights)
                                    .mapToObj(weight -> Report.number(weight, 2))
                                    .collect(Collectors.joining(", "))
                            + "; variance " + Report.number(relativeVariance(logs, weights), 2));
        }
        SplittableRandom random = new SplittableRandom(1);
        double bias = DoubleStream.generate(() -> -Math.log(DoubleStream.generate(() -> Math.exp(skewedStable(random)))
                        .limit(ENTROPY_PROJECTIONS)
                        .average()
                        .orElseThrow()))
                .limit(50L * DRAWS)
                .average()
                .orElseThrow();
        report.row("`EntropyEstimator.LOG_MEAN_BIAS`", Report.number(bias, 4));
        report.save();
    }

    /** p * ln|X| for five p-stable X, by the formula of Chambers, Mallows and Stuck. */
    private static double[][] sortedLogs(double p) {
        SplittableRandom random = new SplittableRandom(1);
        return Stream.generate(() -> DoubleStream.generate(() -> {
                            double angle = random.nextDouble() * Math.PI / 2;
                            return p * Math.log(Math.sin(p * angle))
                                    - Math.log(Math.cos(angle))
                                    + (1 - p) * Math.log(Math.cos((1 - p) * angle) / random.nextExponential());
                        })
                        .limit(PROJECTIONS)
                        .sorted()
                        .toArray())
                .limit(DRAWS)
                .toArray(double[][]::new);
    }

    /** Moves a hundredth of the weight from one order to another for as long as that lowers the variance. */
    private static double[] bestWeights(double[][] logs) {
        double[] best = {0.25, 0.25, 0.25, 0.25, 0};
        double least = relativeVariance(logs, best);
        for (int move = 0, sinceGain = 0; sinceGain < PROJECTIONS * PROJECTIONS; move++, sinceGain++) {
            double[] weights = best.clone();
            weights[move % PROJECTIONS] -= 0.01;
            weights[move / PROJECTIONS % PROJECTIONS] += 0.01;
            double variance = relativeVariance(logs, weights);
            if (variance < least - 1e-9) {
                best = weights;
                least = variance;
                sinceGain = 0;
            }
        }
        return best;
    }

    private static double relativeVariance(double[][] logs, double[] weights) {
        double[] estimates = Stream.of(logs)
                .mapToDouble(draw -> Math.exp(IntStream.range(0, PROJECTIONS)
                        .mapToDouble(order -> weights[order] * draw[order])
                        .sum()))
                .toArray();
        return Tally.variance(estimates) / Math.pow(Tally.mean(estimates), 2);
    }

    /** The maximally skewed 1-stable variable X with E[exp(X)] = 1. */
    private static double skewedStable(SplittableRandom random) {
        double angle = Math.PI * random.nextDouble();
        return Math.log(random.nextExponential() * Math.sin(angle) / (Math.PI - angle))
                - (Math.PI - angle) / Math.tan(angle);
    }
}
