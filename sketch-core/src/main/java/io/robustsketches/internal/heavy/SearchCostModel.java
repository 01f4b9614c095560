package io.robustsketches.internal.heavy;

import java.util.Arrays;

/** How many steps a {@link PrefixSearch} can be expected to take, and where an {@link ExtensionTable} saves some. */
final class SearchCostModel {
    private static final int DEPTH = PrefixCounters.PREFIX_REPETITIONS;

    /** A step is the time to try one ending among all. A look-up in a table takes about so many. */
    private static final int STEPS_PER_LOOKUP = 16;

    /** And so many for each ending that it lists. */
    private static final int STEPS_PER_LISTED_ENDING = 4;

    /** Larger tables would not stay in the processor's cache. */
    private static final int MAX_TABLE_ENTRIES = 1 << 18;

    private final PrefixCounters residue;

    /** For each repetition, the distribution of a wrong path's cost up to it. */
    private final double[][] ofPaths = new double[DEPTH][];

    /** For each allowance, the share of the counters that cost no more. */
    private final double[] affordableShares;

    /** For each allowance up to the highest cost of a counter. */
    private final int[] tableAllowances;

    SearchCostModel(PrefixCounters residue, CounterCosts costs) {
        this.residue = residue;
        double[] shareOfCost = costs.shares();
        Arrays.setAll(ofPaths, last -> last == 0 ? shareOfCost : CounterCosts.convolve(ofPaths[last - 1], shareOfCost));
        this.affordableShares = new double[shareOfCost.length];
        Arrays.setAll(affordableShares, cost -> shareOfCost[cost] + (cost == 0 ? 0 : affordableShares[cost - 1]));
        this.tableAllowances = tableAllowances(affordableShares, residue.width(), residue.endingBits(DEPTH - 1));
    }

    /** Allowances share a table while it has at most twice the counters that the least of them can afford. */
    private static int[] tableAllowances(double[] affordable, int width, int bits) {
        // A table lists two endings for each counter that one reaches, and should at least halve the steps.
        double largestShare = Math.min(
                1.0 / (4 * STEPS_PER_LISTED_ENDING), Math.scalb((double) MAX_TABLE_ENTRIES / width - 1, -bits - 1));
        int[] allowances = new int[affordable.length];
        Arrays.fill(allowances, -1);
        for (int least = 0, next = 0; affordable[least] <= largestShare; least = next) {
            while (affordable[next] <= Math.min(largestShare, 2 * affordable[least])) {
                next++;
            }
            Arrays.fill(allowances, least, next, next - 1);
        }
        return allowances;
    }

    /** The allowance whose table serves this one too, or -1 if all endings are to be tried. */
    int tableAllowance(int allowance) {
        return tableAllowances[Math.min(allowance, tableAllowances.length - 1)];
    }

    static double stepsOfLookup(double listedEndings) {
        return STEPS_PER_LOOKUP + STEPS_PER_LISTED_ENDING * listedEndings;
    }

    /** The largest allowance, up to the wanted one, for which a pass can be expected to take at most so many steps, or else 0. */
    int affordableAllowance(int wanted, double steps) {
        int allowance = wanted;
        while (allowance > 0 && expectedSteps(allowance) > steps) {
            allowance--;
        }
        return allowance;
    }

    /** The steps of a pass on wrong paths, whose counters are drawn at random. */
    double expectedSteps(int allowance) {
        double steps = 0;
        for (int repetition = 0; repetition < DEPTH; repetition++) {
            double[] ofPath = ofPaths[repetition];
            double prefixes = Math.scalb(1.0, Long.SIZE - residue.shift(repetition));
            for (int cost = 0; cost <= Math.min(allowance, ofPath.length - 1); cost++) {
                steps += prefixes * ofPath[cost] * stepsToExtend(repetition + 1, allowance - cost);
            }
        }
        return steps;
    }

    private double stepsToExtend(int repetition, int allowance) {
        if (repetition == DEPTH) {
            return PrefixCounters.REPETITIONS;
        }
        int tableAllowance = tableAllowance(allowance);
        int endings = 1 << residue.endingBits(repetition);
        return tableAllowance < 0 ? endings : stepsOfLookup(2 * affordableShares[tableAllowance] * endings);
    }
}
