package io.robustsketches.benchmarks;

import io.robustsketches.internal.summary.Summary;
import io.robustsketches.testing.Attacks;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Errors against the promise, on honest streams and under attack. */
final class Accuracy {
    private static final double EPSILON = 0.05;
    private static final int KEYS = 100_000;
    private static final int SEEDS = 400;

    private Accuracy() {}

    static void run() throws IOException {
        Map<String, long[]> shapes = new LinkedHashMap<>();
        Stream.of(Shape.values())
                .forEach(shape -> shapes.put(shape.name().toLowerCase(Locale.ROOT), shape.counts(KEYS)));
        // Just light enough not to dominate their buckets, these keys are the hardest case for p below 2 and entropy.
        long[] plateau = Shape.DISTINCT.counts(KEYS);
        Arrays.fill(plateau, 0, 4000, 1_000_000);
        shapes.put("plateau_4000", plateau);

        Report report = new Report(
                "accuracy",
                "Statistic",
                "Heap",
                "Stored",
                "Inside the bounds",
                "Hardest shape",
                "Inside there",
                "Bias there",
                "Deviation there");
        Plot plot = new Plot();
        for (String name : List.of("0", "0.1", "0.5", "1.5", "1.9", "2", "entropy")) {
            Measured measured = Measured.parse(name);
            Map<String, double[]> errors = new LinkedHashMap<>();
            shapes.forEach((shape, counts) -> {
                double truth = measured.exact(counts);
                errors.put(
                        shape,
                        Tally.overSeeds(
                                SEEDS,
                                seed -> measured.error(
                                        sketch(measured, seed, counts)
                                                .estimate()
                                                .value(),
                                        truth)));
            });
            Map.Entry<String, double[]> hardest = Collections.max(
                    errors.entrySet(),
                    Comparator.comparingDouble(entry -> Arrays.stream(entry.getValue())
                            .map(error -> error * error)
                            .sum()));
            double[] all = errors.values().stream()
                    .flatMapToDouble(Arrays::stream)
                    .map(Math::abs)
                    .sorted()
                    .toArray();
            Summary example = sketch(measured, 0, Shape.ZIPF_06.counts(KEYS));
            report.row(
                    measured,
                    Report.bytes((double) example.heapBytes()),
                    Report.bytes(example.toBytes().length),
                    inside(all),
                    hardest.getKey(),
                    inside(hardest.getValue()),
                    Report.number(Tally.mean(hardest.getValue()), 4),
                    Report.number(Math.sqrt(Tally.variance(hardest.getValue())), 4));
            for (int rank = 0; rank < all.length; rank++) {
                plot.add(
                        measured.toString(),
                        Math.min(1.5, all[rank] / EPSILON),
                        100.0 * (all.length - rank) / all.length);
            }
        }
        plot.add("the promise", 1, 1);
        report.save();
        plot.save(
                "accuracy",
                "Error against the promise",
                Plot.linear("error / epsilon (capped at 1.5)"),
                Plot.logarithmic("% of runs with a larger error"));
    }

    private static Summary sketch(Measured measured, long seed, long[] counts) {
        Summary summary = Feeder.of(measured.parameters(EPSILON), seed, counts);
        if (summary.isExact()) {
            throw new IllegalStateException("The study needs more keys: " + measured + " is still exact");
        }
        return summary;
    }

    private static String inside(double[] errors) {
        return Report.number(
                        100.0
                                * (double) Arrays.stream(errors)
                                        .filter(error -> Math.abs(error) <= EPSILON)
                                        .count()
                                / errors.length,
                        1)
                + "%";
    }

    static void attack() throws IOException {
        Plot plot = new Plot();
        Report report = new Report("attack", "Victim", "Lowest estimate / truth", "Highest");
        Map<String, Attacks.Victim> victims = new LinkedHashMap<>();
        victims.put("robust framework, epsilon 0.1", Attacks.robustSecondMoment(0.1, 1));
        victims.put("plain sketch, epsilon 0.05", Attacks.plainSecondMoment(0.05, 1));
        victims.forEach((name, victim) -> {
            DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
            Attacks.onSecondMoment(victim, 2_000_000, (values, answer, truth) -> {
                ratios.accept(answer / truth);
                if (values >= 100 && values % (Integer.highestOneBit(values) / 64) == 0) {
                    plot.add(name, values, answer / truth);
                }
            });
            report.row(name, Report.number(ratios.getMin(), 3), Report.number(ratios.getMax(), 3));
        });
        report.save();
        plot.save(
                "attack",
                "F2 while an adversary watches every answer",
                Plot.logarithmic("values chosen by the adversary"),
                Plot.linear("estimate / truth"));
    }
}
