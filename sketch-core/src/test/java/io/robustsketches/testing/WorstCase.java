package io.robustsketches.testing;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;

/** Searches a set of inputs for the one that an estimator misses most often, and measures that one with fresh seeds. */
public final class WorstCase {
    private static final long FRESH_SEEDS = 1_000_000_000;
    private static final int MIN_SEEDS = 4;

    private WorstCase() {}

    /**
     * One input.
     *
     * @param cost rows and counters that a trial goes through
     * @param trial prepares the trial, which gives a seed's error in units of what was promised, or NaN for a refusal
     */
    public record Cell(String name, double cost, Supplier<LongToDoubleFunction> trial) {}

    /** The errors of one input, without the refusals. */
    public record Result(Cell cell, double[] errors, int refusals) {
        public long misses() {
            return Arrays.stream(errors).filter(error -> Math.abs(error) > 1).count();
        }

        /** Refusals and near misses count too, since a few seeds show few real ones. */
        double score() {
            return refusals / (refusals + errors.length + 0.0)
                    + Arrays.stream(errors)
                            .map(error -> Math.pow(Math.min(1.2, Math.abs(error)), 6))
                            .average()
                            .orElse(0);
        }
    }

    public static Result measure(Cell cell, long firstSeed, int seeds) {
        LongToDoubleFunction trial = cell.trial().get();
        double[] answered = Arrays.stream(Tally.overSeeds(seeds, seed -> trial.applyAsDouble(firstSeed + seed)))
                .filter(error -> !Double.isNaN(error))
                .toArray();
        return new Result(cell, answered, seeds - answered.length);
    }

    /** Successive halving: each round shares the budget among the worst third of the round before. */
    public static Result search(List<Cell> cells, double budget, int minFreshSeeds, int maxSeeds) {
        List<Cell> left = cells;
        for (long round = 0; left.size() > 1; round++) {
            double share = budget / left.size();
            long firstSeed = round * maxSeeds;
            left = left.stream()
                    .map(cell ->
                            measure(cell, firstSeed, Math.clamp((long) (share / cell.cost()), MIN_SEEDS, maxSeeds)))
                    .sorted(Comparator.comparingDouble(Result::score).reversed())
                    .limit(Math.max(1, left.size() / 3))
                    .map(Result::cell)
                    .toList();
        }
        Cell worst = left.getFirst();
        return measure(worst, FRESH_SEEDS, Math.clamp((long) (budget / worst.cost()), minFreshSeeds, maxSeeds));
    }
}
