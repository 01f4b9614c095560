package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A depth-first search for fingerprints whose counters are large in the prefix repetitions. A path is followed while
 * the sum of its {@link CounterCosts} stays within an allowance.
 */
final class PrefixSearch {
    private static final int DEPTH = PrefixCounters.PREFIX_REPETITIONS;

    private final PrefixCounters residue;
    private final CounterCosts counterCosts;
    private final SearchCostModel model;

    /** A fingerprint is passed over unless one of the last two repetitions holds more than this. */
    private final long leastInLastRepetitions;

    /** By repetition and allowance. Each is made when it is first needed. */
    private final @Nullable ExtensionTable[][] tables;

    private final LongArrayList leaves = new LongArrayList();
    private byte[] costs = {};
    private long stepsLeft;

    PrefixSearch(PrefixCounters residue, CounterCosts counterCosts, SearchCostModel model) {
        this.residue = residue;
        this.counterCosts = counterCosts;
        this.model = model;
        this.leastInLastRepetitions = counterCosts.target() / 3;
        this.tables = new ExtensionTable[DEPTH][counterCosts.ofZero()];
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
        int bits = residue.endingBits(repetition);
        int width = residue.width();
        int first = repetition * width;
        long multiplier = PrefixCounters.multiplier(repetition);
        long hash = (prefix << bits) * multiplier;
        ExtensionTable table = table(repetition, allowance);
        int cell = Bits.cell(hash, width);
        int from = table == null ? 0 : table.start(cell);
        int to = table == null ? 1 << bits : table.start(cell + 1);
        stepsLeft -= table == null ? to : (long) SearchCostModel.stepsOfLookup(to - from);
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
        int tableAllowance = model.tableAllowance(allowance);
        if (tableAllowance < 0) {
            return null;
        }
        if (tables[repetition][tableAllowance] == null) {
            int width = residue.width();
            tables[repetition][tableAllowance] = new ExtensionTable(
                    width,
                    residue.endingBits(repetition),
                    PrefixCounters.multiplier(repetition),
                    cell -> costs[repetition * width + cell] <= tableAllowance);
        }
        return tables[repetition][tableAllowance];
    }
}
