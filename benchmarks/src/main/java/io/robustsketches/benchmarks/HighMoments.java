package io.robustsketches.benchmarks;

import io.robustsketches.benchmarks.baseline.LevelSampling;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.high.HighMoment;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Shape;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** The size of the sketch for p = 3 and 4, and its error beside the paper's sampling in the same memory. */
final class HighMoments {
    private static final double EPSILON = 0.1;
    private static final double DEVIATION = EPSILON / Statistic.DEVIATIONS;
    private static final int SEEDS = 8;

    private HighMoments() {}

    static void run() throws IOException {
        Plot plot = new Plot();
        Report sizes = new Report(
                "high-moment-space",
                "Distinct values",
                "Exact: heap",
                "stored",
                "p = 3: heap",
                "stored",
                "p = 4: heap",
                "stored");
        for (int items = 100_000; items <= 100_000_000; items *= 10) {
            List<String> cells = new ArrayList<>(
                    List.of(Report.number(items, 0), Report.bytes(exactBytes(items)), Report.bytes(9.0 * items)));
            plot.add("exact table", items, exactBytes(items) / 1e6);
            for (int p = 3; p <= 4; p++) {
                Sketch sketch = sketch(p, items, 1);
                new SplittableRandom(1).longs(items).forEach(fingerprint -> sketch.add(fingerprint, 1));
                ByteWriter out = new ByteWriter(Limits.STORED_BYTES, () -> "");
                sketch.write(out);
                cells.addAll(List.of(Report.bytes((double) sketch.heapBytes()), Report.bytes(out.size())));
                plot.add("p = " + p, items, (double) sketch.heapBytes() / 1e6);
            }
            sizes.row(cells.toArray());
        }
        sizes.save();
        plot.save(
                "high-moments",
                "Moments above 2 at epsilon 0.1",
                Plot.logarithmic("max_distinct"),
                Plot.logarithmic("MB of heap"));
        Report fits =
                new Report("high-moment-fit", "p", "Fitted exponent", "1 - 2/p", "Smaller than the exact table from");
        for (int p : new int[] {3, 4}) {
            double smaller = DoubleStream.iterate(1e4, items -> items * 1.02)
                    .filter(items ->
                            (double) statistic(p, (long) items).heapBytes(width(p, (long) items)) < exactBytes(items))
                    .findFirst()
                    .orElseThrow();
            fits.row(
                    p,
                    Report.number(plot.fit("p = " + p).exponent(), 2),
                    Report.number(1 - 2.0 / p, 2),
                    Report.number(Math.rint(smaller / 1e4) * 1e4, 0));
        }
        fits.save();
        sampling();
    }

    /** A table at its fullest: 16 bytes a slot, and three slots in four used. */
    private static double exactBytes(double items) {
        return items * 16 / 0.75;
    }

    private static Statistic statistic(int p, long items) {
        return HighMoment.of(p, items);
    }

    private static int width(int p, long items) {
        return Statistic.toWidth(statistic(p, items).sizing().tracker(DEVIATION));
    }

    private static Sketch sketch(int p, long items, long salt) {
        return statistic(p, items).create(width(p, items), salt);
    }

    private static void sampling() throws IOException {
        int items = 1_000_000;
        Report report =
                new Report("high-moment-sampling", "p", "Roots of unity", "Sampling, same counters", "4 times as many");
        for (int p : new int[] {3, 4}) {
            // Half of F_p lies in values of one count, from the single heavy value down to very many light ones.
            List<long[]> shapes = LongStream.of(Math.round(Math.pow(items, 1.0 / p)), 16, 8, 4, 2)
                    .mapToObj(count -> {
                        long[] counts = Shape.DISTINCT.counts(items);
                        Arrays.fill(counts, 0, (int) Math.max(1, items / Math.pow((double) count, p)), count);
                        return counts;
                    })
                    .toList();
            List<String> cells = new ArrayList<>(List.of(String.valueOf(p), worstError(p, shapes, (counts, seed) -> {
                Sketch sketch = sketch(p, items, seed);
                SplittableRandom random = new SplittableRandom(seed);
                Arrays.stream(counts).forEach(count -> sketch.add(random.nextLong(), count));
                return new double[] {sketch.estimate()};
            })));
            for (int factor : new int[] {1, 4}) {
                cells.add(worstError(p, shapes, (counts, seed) -> {
                    LevelSampling sampling = new LevelSampling(2L * factor * width(p, items), items);
                    SplittableRandom random = new SplittableRandom(seed);
                    Arrays.stream(counts).forEach(count -> sampling.add(random.nextLong(), count));
                    return DoubleStream.of(3, 4, 5, 6, 8, 12)
                            .map(deviations -> sampling.estimate(p, deviations))
                            .toArray();
                }));
            }
            report.row(cells.toArray());
        }
        report.save();
    }

    /** The root mean square error on the worst shape, for the best of the settings that a method tries. */
    private static String worstError(int p, List<long[]> shapes, BiFunction<long[], Long, double[]> estimates) {
        Map<Integer, Double> worst = new HashMap<>();
        for (long[] counts : shapes) {
            double truth = Measured.moment(p).exact(counts);
            List<double[]> runs = LongStream.range(0, SEEDS)
                    .parallel()
                    .mapToObj(seed -> estimates.apply(counts, seed))
                    .toList();
            IntStream.range(0, runs.getFirst().length)
                    .forEach(setting -> worst.merge(
                            setting,
                            Math.sqrt(runs.stream()
                                    .mapToDouble(run -> Math.pow(run[setting] / truth - 1, 2))
                                    .average()
                                    .orElseThrow()),
                            Math::max));
        }
        return Report.number(100 * Collections.min(worst.values()), 1) + "%";
    }
}
