package io.robustsketches.testing;

import io.robustsketches.SketchException;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.Comparisons;
import io.robustsketches.internal.summary.mergeable.CountingSummary;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.FrequencySummary;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.function.LongToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The inputs for {@link WorstCase}: each way to get an answer from a summary of all rows, over a sweep of shapes. */
public record Trials(Measured measured, double epsilon) {
    /** Reading a counter costs about as much as adding this many rows. */
    private static final int READING_COST = 2;

    public List<WorstCase.Cell> plain() {
        return cells(measured.plain(epsilon), "", 1, counts -> {
            double truth = measured.exact(counts);
            return seed -> error(sketch(measured.plain(epsilon), seed, counts), truth);
        });
    }

    /** Under the default key's hash. */
    public List<WorstCase.Cell> withQueryKey(ValuePattern pattern) {
        return cells(
                measured.plain(epsilon),
                ", " + pattern.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                2,
                counts -> {
                    double truth = measured.exact(counts);
                    return seed -> error(pattern.sketch(measured.plain(epsilon), seed, counts), truth);
                });
    }

    /** For p above 2, sized for the values that the shapes have. The manual lets the sketch refuse, which gives NaN. */
    public List<WorstCase.Cell> highMoments(int maxDistinct) {
        FrequencyKind kind = measured.plain(epsilon, maxDistinct);
        return Counts.sweep(measured, epsilon, maxDistinct / 4).stream()
                .map(shape -> new WorstCase.Cell(
                        shape.name(),
                        shape.items() + READING_COST * kind.sizes().width(),
                        () -> {
                            long[] counts = shape.counts().get();
                            double truth = measured.exact(counts);
                            return seed -> {
                                try {
                                    return error(sketch(kind, seed, counts), truth);
                                } catch (SketchException tooNoisy) {
                                    return Double.NaN;
                                }
                            };
                        }))
                .toList();
    }

    /** Twice as many values are added, and taken back by another partial state. Every other survivor ends below zero. */
    public List<WorstCase.Cell> weighted() {
        FrequencyKind kind = measured.weighted(epsilon);
        return cells(kind, ", after deletions", 4, counts -> {
            double truth = measured.exact(counts);
            long[] added = vector(2 * counts.length, item -> item >= counts.length ? 3 : item % 2 * counts[item]);
            long[] deleted = vector(added.length, item -> item >= counts.length ? -3 : added[item] - counts[item]);
            return seed -> {
                Summary summary = sketch(kind, seed, added);
                summary.merge(sketch(kind, seed, deleted));
                return error(summary, truth);
            };
        });
    }

    /** The added rows are those of every tenth value again, or as many of new values. */
    public List<WorstCase.Cell> differences() {
        return Stream.concat(differences(", a tenth again", 0).stream(), differences(", a tenth more", 1).stream())
                .toList();
    }

    private List<WorstCase.Cell> differences(String suffix, int copies) {
        return cells(measured.plain(epsilon), suffix, 3, base -> {
            int offset = copies * base.length;
            long[] added = vector(
                    offset + base.length,
                    item -> item >= offset && (item - offset) % 10 == 0 ? base[item - offset] : 0);
            long[] both = vector(added.length, item -> added[item] + (item < base.length ? base[item] : 0));
            double truth = measured.exact(both) - measured.exact(base);
            Measured weight = measured.isEntropy() ? Measured.moment(1) : measured;
            double share = weight.exact(added) / weight.exact(both);
            double promised = 2 * Math.sqrt(share) * epsilon * (measured.isEntropy() ? 1 : measured.exact(both));
            Kind kind = measured.plain(epsilon);
            return seed ->
                    (Comparisons.difference(sketch(kind, seed, base), sketch(kind, seed, added)) - truth) / promised;
        });
    }

    /** The other side has the same shape, on the same values, on half of them, or on none. */
    public List<WorstCase.Cell> joinSizes() {
        return Stream.of(joinSizes(", with itself", 0), joinSizes(", half shared", 1), joinSizes(", none shared", 2))
                .flatMap(List::stream)
                .toList();
    }

    private List<WorstCase.Cell> joinSizes(String suffix, int halves) {
        return cells(measured.plain(epsilon), suffix, 2, first -> {
            int offset = first.length * halves / 2;
            long[] second = vector(offset + first.length, item -> item < offset ? 0 : first[item - offset]);
            double truth = IntStream.range(0, first.length)
                    .mapToDouble(item -> (double) first[item] * second[item])
                    .sum();
            double promised = epsilon * measured.exact(first);
            Kind kind = measured.plain(epsilon);
            return seed ->
                    (Comparisons.joinSize(sketch(kind, seed, first), sketch(kind, seed, second)) - truth) / promised;
        });
    }

    private List<WorstCase.Cell> cells(
            FrequencyKind kind, String suffix, int passes, Function<long[], LongToDoubleFunction> trial) {
        FrequencyKind.Sizes sizes = kind.sizes();
        // Without deletions, few values are counted exactly, and F_0 has no values too light to matter.
        int fewest = measured.p() == 0 && !kind.takesDeletions() ? sizes.maxExactValues() + 1 : 1;
        return Counts.sweep(measured, epsilon, sizes.width()).stream()
                .filter(shape -> shape.items() >= fewest)
                .map(shape -> new WorstCase.Cell(
                        shape.name() + suffix,
                        passes * (100.0 + shape.items()) + READING_COST * sizes.width(),
                        () -> trial.apply(shape.counts().get())))
                .toList();
    }

    private static FrequencySummary sketch(Kind kind, long seed, long[] counts) {
        return sketch(Feeder.spec(kind, seed), counts).as(FrequencySummary.TYPE);
    }

    /** Small plateaus would stay exact, as they would not among many light or deleted values. */
    static Summary sketch(Spec spec, long[] counts) {
        Feeder feeder = new Feeder(spec);
        ((CountingSummary<?>) feeder.summary()).leaveExactCounts();
        Summary summary = feeder.addAll(counts);
        if (summary.isExact()) {
            throw new IllegalStateException("The summary is still exact");
        }
        return summary;
    }

    private double error(Summary summary, double truth) {
        return measured.error(summary.estimate().value(), truth) / epsilon;
    }

    private static long[] vector(int items, IntToLongFunction count) {
        return IntStream.range(0, items).mapToLong(count).toArray();
    }
}
