package io.robustsketches.benchmarks;

import io.robustsketches.benchmarks.baseline.PrivateMedian;
import io.robustsketches.benchmarks.baseline.RobustMethod;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The paper's first table: space against measured error, for three ways to be robust. */
final class RobustSpace {
    private static final String OURS = "difference estimators";
    private static final double[] EPSILONS = {0.2, 0.14, 0.1, 0.07, 0.05, 0.035, 0.025, 0.018, 0.0125, 0.009};
    private static final double MAX_BYTES = 4e9;
    /** Its thousands of copies take long to run, so it stops sooner and has fewer streams. */
    private static final double MAX_PRIVATE_BYTES = 2.5e8;

    private RobustSpace() {}

    private record Stepped(InsertionPlan plan, int widestSketch) implements RobustMethod {
        @Override
        public double heapBytes() {
            return plan.heapBytes();
        }

        @Override
        public double[] answers(long[] fingerprints, int[] checkpoints, long seed) {
            RobustEstimate estimate = new RobustEstimate(plan.statistic());
            double[] answers = new double[checkpoints.length];
            int[] rows = {0};
            for (int check = 0; check < checkpoints.length; check++) {
                while (rows[0] < checkpoints[check]) {
                    estimate.add(fingerprints[rows[0]++], 1);
                }
                // Starting each epoch's sketches from the rows so far changes no counter, and saves most of the work.
                if (check == 0) {
                    estimate.startFramework(
                            plan,
                            Key.fromSeed(seed),
                            visitor -> Arrays.stream(fingerprints, 0, rows[0])
                                    .forEach(fingerprint -> visitor.visit(fingerprint, 1)));
                }
                answers[check] = estimate.value();
            }
            return answers;
        }
    }

    static void run() throws IOException {
        Plot plot = new Plot();
        Report report = new Report(
                "robust-space",
                "Statistic",
                "Method",
                "Epsilon down to",
                "Heap at a measured error of 0.05",
                "Slope",
                "Meets ours at an error of");
        for (double p : new double[] {2, 0.5}) {
            Map<String, Double> smallest = new LinkedHashMap<>();
            for (double epsilon : EPSILONS) {
                // The estimator is the same at every epsilon, so that only the method's own growth shows.
                methods(new MomentMeasure(p, 0.1, false).statistic(), epsilon).forEach((name, method) -> {
                    boolean slow = method instanceof PrivateMedian;
                    if (method.heapBytes() <= (slow ? MAX_PRIVATE_BYTES : MAX_BYTES) && (p == 2 || epsilon > 0.02)) {
                        plot.add(curve(p, name), worstError(method, epsilon, slow ? 2 : 8), method.heapBytes() / 1e6);
                        smallest.put(name, epsilon);
                    }
                });
            }
            smallest.forEach((name, epsilon) -> {
                Plot.PowerLaw law = plot.fit(curve(p, name));
                report.row(
                        Measured.moment(p),
                        name,
                        epsilon,
                        Report.bytes(1e6 * law.at(0.05)),
                        Report.number(-law.exponent(), 2),
                        name.equals(OURS) ? "" : Report.crossing(law.crossing(plot.fit(curve(p, OURS)))));
            });
        }
        report.save();
        plot.save(
                "robust-space",
                "Robust streams: space against error",
                Plot.logarithmic("worst relative error, measured"),
                Plot.logarithmic("MB of sketches"));
    }

    private static String curve(double p, String method) {
        return Measured.moment(p) + ", " + method;
    }

    private static Map<String, RobustMethod> methods(Statistic statistic, double epsilon) {
        Map<String, RobustMethod> methods = new LinkedHashMap<>();
        int widest = Statistic.toWidth(statistic.sizing().tracker(epsilon / 6));
        methods.put(OURS, new Stepped(InsertionPlan.forMonitors(statistic, epsilon, Double.POSITIVE_INFINITY), widest));
        methods.put("sketch switching", new Stepped(InsertionPlan.switching(statistic, epsilon), widest));
        methods.put(
                "differential privacy",
                new PrivateMedian(statistic, epsilon, InsertionPlan.futureDoublings(statistic, epsilon)));
        return methods;
    }

    /** The mean over streams of the worst error in two doublings, from where the widest sketch is filled. */
    private static double worstError(RobustMethod method, double epsilon, int streams) {
        int first = Math.max(2000, method.widestSketch());
        int[] checkpoints = IntStream.iterate(
                        first, rows -> rows <= 4 * first, rows -> (int) Math.ceil(rows * (1 + epsilon / 16)))
                .toArray();
        return Tally.mean(Tally.overSeeds(streams, seed -> {
            double[] answers = method.answers(
                    new SplittableRandom(seed).longs(4L * first).toArray(), checkpoints, Bits.mix(seed + 1));
            return IntStream.range(0, answers.length)
                    .mapToDouble(check -> Math.abs(answers[check] / checkpoints[check] - 1))
                    .max()
                    .orElseThrow();
        }));
    }
}
