package io.robustsketches.internal.robust;

import io.robustsketches.internal.Memo;
import io.robustsketches.internal.estimator.Sizing;
import io.robustsketches.internal.estimator.Statistic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How an insertion-only framework spends epsilon: on the height of a step, on the prefix that a late sketch never saw, and
 * on noise. Stored monitors depend on every number here.
 *
 * @param code which of the two ways to choose a layout this is, as stored
 * @param deviation that of a stitched value
 */
record Layout(int code, int stepsPerDoubling, Epochs epochs, Sizing sizing, double deviation) {
    static final int FIRST = 1;
    static final int SMALLEST = 2;

    /**
     * The share of epsilon that a missed prefix may cost. The published answer is shifted up by half of it, so only
     * half counts.
     */
    static final double MISSED_PREFIX = 0.16;
    /** The share of epsilon that rounding a moment to its step takes in the first layout. */
    static final double FIRST_ROUNDING = 0.45;

    /** The part of epsilon that the first layout leaves for noise. */
    static final double FIRST_NOISE = 1 - FIRST_ROUNDING - MISSED_PREFIX / 2;
    /**
     * Standard deviations within the noise allowance. All of a stream's hundreds of steps must hold together, which the
     * study {@code whole-streams} checks.
     */
    private static final double NOISE_DEVIATIONS = 3.75;

    private static final Memo<List<Object>, Layout> SEARCHED = new Memo<>();

    /** That of format version 1, and of frames: one tracker for each doubling, and binary digits. */
    static Layout first(Statistic statistic, double epsilon) {
        int steps = steps(statistic, Stepping.of(statistic).rounding * epsilon);
        return new Layout(
                FIRST, steps, Epochs.binary(steps), statistic.sizing(), FIRST_NOISE * epsilon / NOISE_DEVIATIONS);
    }

    /**
     * The best layout over step heights, epoch lengths, radixes and shares of the variance, among those that are no
     * larger than sketch switching. Time is proportional to the steps, so the score is cells * steps^(1/4).
     */
    static Layout smallest(Statistic statistic, double epsilon) {
        return SEARCHED.get(List.of(statistic.clock(), statistic.measuredSizing(), epsilon), () -> {
            double most = switching(statistic, epsilon).cellsPerDoubling();
            return candidates(statistic, epsilon)
                    .filter(layout -> layout.cellsPerDoubling() <= most)
                    .min(Comparator.comparingDouble(
                            layout -> layout.cellsPerDoubling() * Math.sqrt(Math.sqrt(layout.stepsPerDoubling()))))
                    .orElseThrow();
        });
    }

    /** The smallest with a tracker for every step. */
    static Layout switching(Statistic statistic, double epsilon) {
        return candidates(statistic, epsilon)
                .filter(layout -> layout.epochs().steps() == 1)
                .min(Comparator.comparingDouble(Layout::cellsPerDoubling))
                .orElseThrow();
    }

    private static Stream<Layout> candidates(Statistic statistic, double epsilon) {
        List<Layout> layouts = new ArrayList<>();
        for (double rounding : new double[] {0.45, 0.35, 0.25, 0.15}) {
            int steps = steps(statistic, rounding * epsilon);
            double noise = 1 - rounding - Stepping.of(statistic).otherError - MISSED_PREFIX / 2;
            Function<Epochs, Layout> layout = epochs ->
                    new Layout(SMALLEST, steps, epochs, statistic.measuredSizing(), noise * epsilon / NOISE_DEVIATIONS);
            layouts.add(layout.apply(new Epochs(1, 2, 1, 0)));
            for (int length = steps; length > 1; length = length / 2) {
                double variance =
                        1 + (Epochs.TRACKER_VARIANCE + Epochs.DIFFERENCES_VARIANCE - 1) * (length - 1) / (steps - 1);
                for (int radix = 2; radix <= 5; radix++) {
                    for (double share : new double[] {0.3, 0.4, 0.5, 0.6}) {
                        layouts.add(layout.apply(new Epochs(length, radix, share * variance, (1 - share) * variance)));
                    }
                }
            }
        }
        return layouts.stream();
    }

    private static int steps(Statistic statistic, double error) {
        return (int) Math.ceil(StrictMath.log(2) / StrictMath.log(statistic.stepGrowth(error)));
    }

    double threshold(int step) {
        return StrictMath.pow(2, (double) step / stepsPerDoubling);
    }

    /** For each step of an epoch. */
    double[] widths() {
        Map<Integer, Double> bySpan = new HashMap<>();
        return IntStream.range(0, epochs.steps())
                .mapToDouble(step -> bySpan.computeIfAbsent(
                        epochs.span(step), span -> epochs.width(step, sizing, deviation, this::share)))
                .toArray();
    }

    /** The product of the shares before and after the mark, which is what a difference's variance follows. */
    private double share(int span) {
        double growth = threshold(span);
        return (growth - 1) / (growth * growth);
    }

    private double cellsPerDoubling() {
        double cells = 0;
        for (double width : widths()) {
            cells += Math.max(Statistic.MIN_WIDTH, width);
        }
        return cells * stepsPerDoubling / epochs.steps();
    }
}
