package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sizing;
import io.robustsketches.internal.estimator.Statistic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The plan of a sliding aggregate under the default key. Its blocks never meet stored ones, so it is free of the widths that
 * the stored format has frozen, and is sized from measured variances. The study {@code sliding-aggregates} checks it.
 */
public final class QueryPlan {

    /** A block costs as much time as many rows do, so rows are kept until even the finest blocks can hold this many. */
    private static final int MIN_BLOCK_ROWS = 96;

    /**
     * Heap bytes that the plan allows for one doubling of the rows, for each row kept. The kept rows then take as much memory as
     * a doubling, with its 32-bit cells. More of them would hardly change the total, and fewer would cost time.
     */
    private static final int BYTES_PER_KEPT_ROW = 32;

    /** For each level and doubling, as measured after merges. */
    private static final double WAITING_BLOCKS = 1;

    private QueryPlan() {}

    /** Every row is added once to each level, so the plan with the least cells * sqrt(levels) is taken. */
    public static SlidingPlan of(Statistic statistic, double epsilon) {
        List<SlidingPlan.Level> best = IntStream.rangeClosed(1, SlidingPlan.MAX_LEVELS)
                .boxed()
                .flatMap(differences -> DoubleStream.of(1, 0.5, 0.25, 0.125)
                        .mapToObj(widestShare -> levels(statistic, epsilon, differences, widestShare)))
                .min(Comparator.comparingDouble(levels -> heldCells(levels) * Math.sqrt(levels.size())))
                .orElseThrow();
        double wantedRows = Math.max(
                MIN_BLOCK_ROWS / best.getLast().share(),
                SlidingPlan.heapBytesPerDoubling(statistic, best) / BYTES_PER_KEPT_ROW);
        int keptRows = Math.clamp((long) wantedRows, SlidingPlan.MIN_KEPT_ROWS, SlidingPlan.MAX_KEPT_ROWS);
        // Judging a block takes time in proportion to the coarse width, so that is the least that will do.
        return new SlidingPlan(statistic, epsilon, best, keptRows, SlidingPlan.MIN_WIDTH, Optional.empty());
    }

    /**
     * The cells of a doubling, with the blocks that wait for their neighbour on the grid. Those count where a level has
     * few.
     */
    private static double heldCells(List<SlidingPlan.Level> levels) {
        return SlidingPlan.cellsPerDoubling(levels)
                + WAITING_BLOCKS
                        * levels.stream().mapToDouble(SlidingPlan.Level::width).sum();
    }

    /** A level with variance v takes c / v cells a doubling. Their sum is least where each v is in proportion to sqrt(c). */
    private static List<SlidingPlan.Level> levels(
            Statistic statistic, double epsilon, int differences, double widestShare) {
        double finestShare = statistic.finestShare(epsilon);
        double ratio = Math.max(2, Math.pow(widestShare / finestShare, 1.0 / differences));
        double[] shares = new double[differences + 1];
        Arrays.setAll(shares, level -> finestShare * Math.pow(ratio, differences - level));
        Sizing sizing = statistic.measuredSizing();
        double deviation = epsilon / Statistic.DEVIATIONS;
        double[] roots = new double[shares.length];
        Arrays.setAll(
                roots,
                level -> Math.sqrt((level == 0
                                ? sizing.tracker(deviation)
                                : sizing.difference(deviation, overhang(statistic) * shares[level - 1]))
                        / shares[level]));
        double total = Arrays.stream(roots).sum();
        List<SlidingPlan.Level> levels = new ArrayList<>();
        double finer = SlidingPlan.MIN_WIDTH;
        for (int level = differences; level >= 0; level--) {
            finer *= Math.max(1, Math.rint(total * roots[level] * shares[level] / finer));
            levels.addFirst(new SlidingPlan.Level(shares[level], (int) Math.min(Integer.MAX_VALUE, finer)));
        }
        return List.copyOf(levels);
    }

    /**
     * The part of a block for whose variance a difference is sized. {@link Stitching} leaves at most 1/4, when the edge halves the
     * block. A moment's differences are less noisy than their sizing allows, so less will do for them.
     */
    private static double overhang(Statistic statistic) {
        return statistic.isEntropy() ? 0.25 : 0.15;
    }
}
