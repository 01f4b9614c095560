package io.robustsketches.benchmarks;

import io.robustsketches.testing.Measured;
import io.robustsketches.testing.SlidingTrials;
import io.robustsketches.testing.Trials;
import io.robustsketches.testing.WorstCase;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Searches for the input on which each statistic misses its promise most often. */
final class Accuracy {

    private static final double[] EPSILONS = {0.01, 0.05, 0.2, 0.5};
    /** Rows and counters for one round of a search. */
    private static final double BUDGET = 6e7;

    private static final int MAX_SEEDS = 10_000;
    private static final int PARTS = 16;
    private static final int SPLITS = 4;
    /** A merged sliding sketch that needs more rows than this to leave exact counts is left out. */
    private static final int MAX_SLIDING_ROWS = 10_000_000;

    private Accuracy() {}

    static void run() throws IOException {
        search("worst-plain", List.of("0", "0.1", "0.5", "1.5", "1.9", "2", "entropy"), Trials::plain);
        search("worst-weighted", List.of("0", "0.1", "1", "2"), Trials::weighted);
        search("worst-difference", List.of("0", "0.5", "1.5", "2", "entropy"), Trials::differences);
        search("worst-join", List.of("2"), Trials::joinSizes);
    }

    static void slidingWindows() throws IOException {
        search("worst-sliding", List.of("0", "0.5", "1.5", "2", "entropy"), trials -> sliding(trials, PARTS, false));
    }

    static void slidingAggregates() throws IOException {
        search(
                "worst-sliding-aggregate",
                List.of("0.5", "1.5", "2", "entropy"),
                trials -> sliding(trials, SPLITS, true));
    }

    private static List<WorstCase.Cell> sliding(Trials trials, int parts, boolean hasDefaultKey) {
        SlidingTrials sliding = new SlidingTrials(trials.measured(), trials.epsilon(), parts, hasDefaultKey);
        return sliding.rows() > MAX_SLIDING_ROWS ? List.of() : sliding.cells();
    }

    private static void search(String table, List<String> statistics, Function<Trials, List<WorstCase.Cell>> form)
            throws IOException {
        Report report = new Report(table, "Statistic", "Epsilon 0.01", "0.05", "0.2", "0.5");
        for (String name : statistics) {
            List<Object> row = new ArrayList<>(List.of(Measured.parse(name)));
            for (double epsilon : EPSILONS) {
                List<WorstCase.Cell> cells = form.apply(new Trials(Measured.parse(name), epsilon));
                row.add(
                        cells.isEmpty()
                                ? ""
                                : describe(WorstCase.search(
                                        cells, BUDGET, cells.getFirst().cost() > 1e7 ? 20 : 100, MAX_SEEDS)));
            }
            report.row(row.toArray());
        }
        report.save();
    }

    private static String describe(WorstCase.Result result) {
        double rootMeanSquare = Math.sqrt(Arrays.stream(result.errors())
                .map(error -> error * error)
                .average()
                .orElse(0));
        return "**" + result.misses() + " of " + Report.number(result.errors().length, 0) + "** ("
                + Report.number(rootMeanSquare, 2) + "): " + result.cell().name()
                + (result.refusals() == 0 ? "" : "; " + result.refusals() + " refused");
    }
}
