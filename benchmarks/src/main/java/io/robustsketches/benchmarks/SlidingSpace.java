package io.robustsketches.benchmarks;

import io.robustsketches.benchmarks.baseline.SmoothHistogram;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.sliding.SlidingFramework;
import io.robustsketches.internal.sliding.SlidingPlan;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.testing.Measured;
import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jfree.chart.axis.NumberAxis;

/** The paper's second table: stored bytes for a window of distinct rows, beside a smooth histogram. */
final class SlidingSpace {
    private static final int WINDOW = 50_000_000;
    private static final int SEEDS = 8;
    private static final int LOOK_BACKS = 100;

    private SlidingSpace() {}

    /** The error is the root of the mean square over look-backs, times 2.58. */
    private record Result(double bytes, double error) {}

    static void run() throws IOException {
        Plot plot = new Plot();
        Report sizes = new Report(
                "sliding-space",
                "Statistic",
                "Epsilon",
                "Ours",
                "Measured error",
                "Smooth histogram",
                "Measured error",
                "Ratio",
                "Ours, a tenth of the window");
        for (double p : new double[] {2, 1.5}) {
            for (double epsilon :
                    p == 2 ? new double[] {0.2, 0.14, 0.1, 0.07, 0.05, 0.035} : new double[] {0.3, 0.2, 0.14, 0.1}) {
                Statistic statistic = new MomentMeasure(p, epsilon, false).statistic();
                SlidingPlan plan = SlidingPlan.create(statistic, epsilon);
                Result ours = measure(plan, WINDOW);
                Result smooth = measure(SmoothHistogram.plan(statistic, epsilon), WINDOW);
                plot.add(curve(p, true), ours.error(), ours.bytes() / 1e6);
                plot.add(curve(p, false), smooth.error(), smooth.bytes() / 1e6);
                sizes.row(
                        Measured.moment(p),
                        epsilon,
                        Report.bytes(ours.bytes()),
                        Report.number(ours.error(), 3),
                        Report.bytes(smooth.bytes()),
                        Report.number(smooth.error(), 3),
                        Report.number(smooth.bytes() / ours.bytes(), 1),
                        Report.bytes(measure(plan, WINDOW / 10).bytes()));
            }
        }
        sizes.save();
        Report slopes = new Report(
                "sliding-slopes", "Statistic", "Our slope", "Smooth histogram's", "They meet at an error of");
        for (double p : new double[] {2, 1.5}) {
            Plot.PowerLaw ours = plot.fit(curve(p, true));
            Plot.PowerLaw smooth = plot.fit(curve(p, false));
            slopes.row(
                    Measured.moment(p),
                    Report.number(-ours.exponent(), 2),
                    Report.number(-smooth.exponent(), 2),
                    Report.crossing(ours.crossing(smooth)));
        }
        slopes.save();
        // From a power of ten, or the ticks below 0.1 get no labels.
        NumberAxis errors = Plot.logarithmic("relative error, measured");
        errors.setRange(0.01, 0.2);
        plot.save(
                "sliding-space",
                "A window of 50 million distinct rows: space against error",
                errors,
                Plot.logarithmic("MB stored"));
    }

    private static String curve(double p, boolean ours) {
        return Measured.moment(p) + (ours ? ", difference estimators" : ", smooth histogram");
    }

    private static Result measure(SlidingPlan plan, int window) {
        List<Result> results = IntStream.range(0, SEEDS)
                .parallel()
                .mapToObj(seed -> measure(plan, window, seed))
                .toList();
        return new Result(
                results.stream().mapToDouble(Result::bytes).average().orElseThrow(),
                Math.sqrt(results.stream()
                        .mapToDouble(result -> result.error() * result.error())
                        .average()
                        .orElseThrow()));
    }

    private static Result measure(SlidingPlan plan, int window, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        SlidingFramework framework = new SlidingFramework(plan, window, random.nextLong());
        for (int row = 0; row < window + window / 20; row++) {
            framework.add(random.nextLong(), row, 0);
        }
        // Look-backs far apart share few rows, so their errors are nearly independent.
        double shortest = Math.min(window / 2.0, 4.0 * plan.keptRows());
        double squares = random.doubles(LOOK_BACKS)
                .mapToLong(uniform -> (long) (shortest * Math.pow(window / shortest, uniform)))
                .mapToDouble(span -> Math.pow(framework.estimate(span).value() / (double) span - 1, 2))
                .average()
                .orElseThrow();
        // The baseline outgrows what Trino can carry, so this writer has no such limit.
        ByteWriter out = new ByteWriter(Integer.MAX_VALUE - 8, () -> "");
        framework.write(out);
        return new Result(out.size(), 2.58 * Math.sqrt(squares));
    }
}
