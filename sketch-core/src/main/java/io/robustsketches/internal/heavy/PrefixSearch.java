package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A depth-first search for fingerprints whose counters are large in the prefix repetitions. A path is followed while
 * the sum of its {@link CounterCosts} stays within an allowance.
 */
final class PrefixSearch {
    private static final int DEPTH = PrefixCounters.PREFIX_REPETITIONS;

    /** A step is the time to try one ending among all. A look-up in an {@link ExtensionTable} takes about so many. */
    private static final int STEPS_PER_LOOKUP = 16;

    /** And so many for each ending that it lists. */
    private static final int STEPS_PER_LISTED_ENDING = 4;

    /** Larger tables would not stay in the processor's cache. */
    private static final int MAX_TABLE_ENTRIES = 1 << 18;

    private final PrefixCounters residue;
    private final CounterCosts counterCosts;
    private final int costOfZero;

    /** A fingerprint is passed over unless one of the last two repetitions holds more than this. */
    private final long leastInLastRepetitions;

    /** For each repetition, the distribution of a wrong path's cost up to it. */
    private final double[][] ofPaths = new double[DEPTH][];

    /** For each allowance, the share of the counters that cost no more. */
    private final double[] affordableShares;

    /** For each allowance up to {@link #costOfZero}, the one whose table serves it too, or -1 if all endings are tried. */
    private final int[] tableAllowances;

    /** By repetition and allowance. Each is made when it is first needed. */
    private final @Nullable ExtensionTable[][] tables;

    private final LongArrayList leaves = new LongArrayList();
    private byte[] costs = {};
    private long stepsLeft;

    PrefixSearch(PrefixCounters residue, CounterCosts counterCosts) {
        this.residue = residue;
        this.costOfZero = counterCosts.ofZero();
        this.leastInLastRepetitions = counterCosts.target() / 3;
        this.counterCosts = counterCosts;
        double[] shareOfCost = counterCosts.shares();
        Arrays.setAll(ofPaths, last -> last == 0 ? shareOfCost : CounterCosts.convolve(ofPaths[last - 1], shareOfCost));
        this.affordableShares = new double[shareOfCost.length];
        Arrays.setAll(affordableShares, cost -> shareOfCost[cost] + (cost == 0 ? 0 : affordableShares[cost - 1]));
        this.tableAllowances = tableAllowances(affordableShares, residue.width(), endingBits(DEPTH - 1));
        this.tables = new ExtensionTable[DEPTH][costOfZero];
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

    /** How many bits a repetition adds to the prefix. */
    private int endingBits(int repetition) {
        return residue.shift(repetition - 1) - residue.shift(repetition);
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
        int tableAllowance = tableAllowances[Math.min(allowance, costOfZero)];
        int endings = 1 << endingBits(repetition);
        return tableAllowance < 0
                ? endings
                : STEPS_PER_LOOKUP + STEPS_PER_LISTED_ENDING * 2 * affordableShares[tableAllowance] * endings;
    }

    /**
     * Gives the visitor the fingerprints under each first prefix in turn. Returns false if the steps ran out.
     *
     * @param start where among the first prefixes to begin, so that passes which are cut short cover different parts
     */
    boolean run(int allowance, long maxSteps, long start, Consumer<LongArrayList> visitor) {
        WorkingMemory.reserve((long) DEPTH * residue.width());
        costs = new byte[DEPTH * residue.width()];
        for (int index = 0; index < costs.length; index++) {
            costs[index] = counterCosts.of(residue.counter(index));
        }
        long prefixes = 1L << (Long.SIZE - residue.shift(0));
        stepsLeft = maxSteps;
        for (long number = 0; number < prefixes && stepsLeft > 0; number++) {
            long prefix = (start + number) & (prefixes - 1);
            int cost = costs[residue.index(0, prefix)];
            if (cost <= allowance) {
                leaves.clear();
                extend(1, prefix, allowance - cost);
                visitor.accept(leaves);
            }
        }
        return stepsLeft > 0;
    }

    private void extend(int repetition, long prefix, int allowance) {
        if (repetition == DEPTH) {
            checkLeaf(prefix);
            return;
        }
        int bits = endingBits(repetition);
        int width = residue.width();
        int first = repetition * width;
        long multiplier = PrefixCounters.multiplier(repetition);
        long hash = (prefix << bits) * multiplier;
        ExtensionTable table = table(repetition, allowance);
        int cell = Bits.cell(hash, width);
        int from = table == null ? 0 : table.start(cell);
        int to = table == null ? 1 << bits : table.start(cell + 1);
        stepsLeft -= table == null ? to : STEPS_PER_LOOKUP + STEPS_PER_LISTED_ENDING * (to - from);
        for (int position = from; position < to; position++) {
            int ending = table == null ? position : table.ending(position);
            int cost = costs[first + Bits.cell(hash + ending * multiplier, width)];
            if (cost <= allowance && stepsLeft > 0) {
                extend(repetition + 1, (prefix << bits) | ending, allowance - cost);
            }
        }
    }

    private void checkLeaf(long fingerprint) {
        stepsLeft -= PrefixCounters.REPETITIONS;
        if (residue.isLargeInLastRepetitions(fingerprint, leastInLastRepetitions)) {
            stepsLeft -= PrefixCounters.REPETITIONS * PrefixCounters.REPETITIONS;
            leaves.add(fingerprint);
        }
    }

    /** Null if too many counters are affordable for a table to pay. */
    private @Nullable ExtensionTable table(int repetition, int allowance) {
        int tableAllowance = tableAllowances[Math.min(allowance, costOfZero)];
        if (tableAllowance < 0) {
            return null;
        }
        if (tables[repetition][tableAllowance] == null) {
            int width = residue.width();
            tables[repetition][tableAllowance] = new ExtensionTable(
                    width,
                    endingBits(repetition),
                    PrefixCounters.multiplier(repetition),
                    cell -> costs[repetition * width + cell] <= tableAllowance);
        }
        return tables[repetition][tableAllowance];
    }
}
