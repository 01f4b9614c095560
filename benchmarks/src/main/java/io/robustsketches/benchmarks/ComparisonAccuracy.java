package io.robustsketches.benchmarks;

import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Audience;
import io.robustsketches.testing.Counts;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Pairs;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.datasketches.theta.ThetaSetOperation;
import org.apache.datasketches.theta.ThetaSketch;
import org.apache.datasketches.theta.UpdatableThetaSketch;

/** The errors of {@code sketch_overlap}, beside DataSketches' Theta intersection, and of {@code sketch_divergence}. */
final class ComparisonAccuracy {
    private static final double EPSILON = 0.05;
    private static final int LARGER_SET = 100_000;
    private static final int SEEDS = 400;
    /** With eight bytes each, as many as fill the 2 kB that ours stores in. */
    private static final int THETA_ENTRIES = 256;

    private ComparisonAccuracy() {}

    static void run() throws IOException {
        Report overlaps = new Report(
                "overlap", "Smaller set", "Shared: none", "5%", "half", "all", "Inside the bounds, at worst");
        for (int smaller : new int[] {LARGER_SET, 10_000, 1000, 100}) {
            List<String> row = new ArrayList<>(List.of(Report.number(smaller, 0)));
            double covered = 1;
            for (double share : new double[] {0, 0.05, 0.5, 1}) {
                int shared = (int) (share * smaller);
                List<Estimate> ours = LongStream.range(0, SEEDS)
                        .parallel()
                        .mapToObj(seed -> Stored.overlap(
                                Pairs.range(EPSILON, seed, shared - smaller, shared),
                                Pairs.range(EPSILON, seed, 0, LARGER_SET)))
                        .toList();
                double[] theirs = Tally.overSeeds(
                        SEEDS,
                        seed -> ThetaSetOperation.builder()
                                .buildIntersection()
                                .intersect(
                                        theta(seed, LongStream.range(shared - smaller, shared)),
                                        theta(seed, LongStream.range(0, LARGER_SET)))
                                .getEstimate());
                row.add(error(ours.stream().mapToDouble(Estimate::value), shared) + " / "
                        + error(Arrays.stream(theirs), shared));
                covered = Math.min(
                        covered,
                        (double) ours.stream()
                                        .filter(one -> one.lower() <= shared && shared <= one.upper())
                                        .count()
                                / SEEDS);
            }
            row.add(Report.number(100 * covered, 1) + "%");
            overlaps.row(row.toArray());
        }
        overlaps.save();
        divergences();
    }

    static void severalSets() throws IOException {
        Report report =
                new Report("overlap-several", "Sets", "Truth", "Our error", "By hand", "Theta", "Inside the bounds");
        for (Audience audience : Audience.sweep(LARGER_SET)) {
            double truth = (double) audience.truth();
            List<double[]> runs = LongStream.range(0, SEEDS / 2)
                    .parallel()
                    .mapToObj(seed -> {
                        List<Stored> sketches = audience.sketches(EPSILON, seed);
                        Estimate ours = audience.overlap(sketches);
                        return new double[] {
                            ours.value(),
                            audience.byHand(sketches),
                            theta(audience, seed),
                            ours.lower() <= truth && truth <= ours.upper() ? 100 : 0
                        };
                    })
                    .toList();
            IntFunction<DoubleStream> column = index -> runs.stream().mapToDouble(run -> run[index]);
            report.row(
                    audience.name(),
                    Report.number(truth, 0),
                    error(column.apply(0), truth),
                    error(column.apply(1), truth),
                    error(column.apply(2), truth),
                    Report.number(column.apply(3).average().orElseThrow(), 1) + "%");
        }
        report.save();
    }

    private static double theta(Audience audience, long seed) {
        List<ThetaSketch> sets = audience.sets().stream()
                .map(ids -> theta(seed, ids.stream().asLongStream()))
                .toList();
        ThetaSketch result = sets.getFirst();
        for (int set = 1; set < sets.size(); set++) {
            result = set < audience.included()
                    ? ThetaSetOperation.builder().buildIntersection().intersect(result, sets.get(set))
                    : ThetaSetOperation.builder().buildANotB().aNotB(result, sets.get(set));
        }
        return result.getEstimate();
    }

    private static ThetaSketch theta(long seed, LongStream ids) {
        UpdatableThetaSketch sketch =
                UpdatableThetaSketch.builder().setNominalEntries(THETA_ENTRIES).build();
        ids.forEach(item -> sketch.update((seed << 32) + item));
        return sketch.rebuild().compact();
    }

    private static String error(DoubleStream estimates, double truth) {
        return Report.number(
                Math.sqrt(estimates
                        .map(estimate -> Math.pow(estimate - truth, 2))
                        .average()
                        .orElseThrow()),
                0);
    }

    private static void divergences() throws IOException {
        Report report = new Report("divergence", "Second side", "Median error, worst shape", "Largest error");
        int items = 40_000;
        Map<String, UnaryOperator<long[]>> sides = new LinkedHashMap<>();
        sides.put("Shifted by 100 values", counts -> Pairs.shifted(counts, 100, 1));
        sides.put("Shifted by half, with 100 times the rows", counts -> Pairs.shifted(counts, items / 2, 100));
        sides.put("No value in common", counts -> Pairs.shifted(counts, items, 1));
        sides.put("The first 5,000 values, still exact", counts -> Arrays.copyOf(counts, 5000));
        Kind kind = Measured.ENTROPY.plain(EPSILON);
        List<long[]> shapes = new ArrayList<>(
                Stream.of(Shape.values()).map(shape -> shape.counts(items)).toList());
        shapes.add(Counts.plateau(5000, 1_000_000, items - 5000, 1).counts().get());
        sides.forEach((name, side) -> {
            double median = 0;
            double largest = 0;
            for (long[] first : shapes) {
                long[] second = side.apply(first);
                double truth = Pairs.divergence(first, second);
                double[] errors = Tally.overSeeds(
                        50,
                        seed -> Math.abs(Stored.divergence(Pairs.of(kind, seed, first), Pairs.of(kind, seed, second))
                                        .orElseThrow()
                                - truth));
                Arrays.sort(errors);
                median = Math.max(median, errors[errors.length / 2]);
                largest = Math.max(largest, errors[errors.length - 1]);
            }
            report.row(name, Report.number(median, 4), Report.number(largest, 4));
        });
        report.save();
    }
}
