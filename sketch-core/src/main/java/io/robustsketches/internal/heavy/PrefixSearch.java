package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.function.Consumer;

/**
 * One pass of a depth-first search for fingerprints whose counters are large in the prefix repetitions.
 *
 * <p>A counter c costs ln(P(|C| >= |c|) / P(|C| >= target)), where C is a counter drawn at random: nothing if it reaches
 * the target, and more the more common its size is. A path is followed while its total cost stays within an allowance.
 * Unlike a fixed level, this forgives dense noise, and still passes over a crowd of equal values just below the target.
 */
final class PrefixSearch {
    /** Costs are whole numbers, in this many units for each factor of e. */
    private static final int UNITS = 4;

    /** A prefix has some 256 extensions, so counters more common than this make the paths multiply. */
    private static final double COMMON = 1.0 / 256;

    /** Counters rarer than this end a wrong path more often than not, so they cost nothing, however rare the target is. */
    private static final double RARE = COMMON / 3;

    /** A common size is implausible if it is this many times more frequent than noise that would turn the target into it. */
    private static final double IMPLAUSIBLE = 8;

    private static final int DEPTH = PrefixCounters.PREFIX_REPETITIONS;

    private final PrefixCounters residue;
    private final MagnitudeHistogram noise;
    private final int targetBin;
    private final byte[] costOfBin = new byte[MagnitudeHistogram.BINS];
    private final byte[] costs;
    private final LongArrayList leaves = new LongArrayList();
    private long stepsLeft;

    PrefixSearch(PrefixCounters residue, MagnitudeHistogram noise, long target) {
        this.residue = residue;
        this.noise = noise;
        this.targetBin = MagnitudeHistogram.bin(target);
        double freeTail = Math.max(RARE, noise.tail(targetBin));
        for (int bin = 0; bin < targetBin; bin++) {
            // An implausible size says no more than an empty counter.
            double asTarget = noise.tail(MagnitudeHistogram.bin(target - MagnitudeHistogram.upperEdge(bin)));
            double tail = noise.tail(bin) > Math.max(COMMON, IMPLAUSIBLE * asTarget) ? 1 : noise.tail(bin);
            costOfBin[bin] = (byte) Math.ceil(UNITS * Math.max(0, Math.log(tail / freeTail)));
        }
        WorkingMemory.reserve((long) DEPTH * residue.width());
        this.costs = new byte[DEPTH * residue.width()];
        for (int index = 0; index < costs.length; index++) {
            costs[index] = costOfBin[MagnitudeHistogram.bin(residue.counter(index))];
        }
    }

    /** The cost of a counter that another value has cancelled completely. */
    int costOfZero() {
        return costOfBin[0];
    }

    /** For each allowance, a bound on the chance that some value with this count is still hidden after a complete pass. */
    double[] missChances(long count) {
        double[] ofOne = new double[costOfZero() + 1];
        for (int bin = 0; bin < MagnitudeHistogram.BINS; bin++) {
            long error = MagnitudeHistogram.upperEdge(bin);
            ofOne[0] += noise.share(bin) / 2;
            ofOne[costOfBin[MagnitudeHistogram.bin(count - error)]] += noise.share(bin) / 2;
        }
        double[] ofPath = {1};
        for (int repetition = 0; repetition < DEPTH; repetition++) {
            ofPath = convolve(ofPath, ofOne);
        }
        double mostHidden = Math.max(1, noise.tail(targetBin) * residue.width());
        double[] chances = new double[ofPath.length];
        for (int allowance = chances.length - 2; allowance >= 0; allowance--) {
            chances[allowance] = chances[allowance + 1] + mostHidden * ofPath[allowance + 1];
        }
        return chances;
    }

    /** The largest allowance for which a complete pass can be expected to take at most so many steps, or else 0. */
    int affordableAllowance(double steps) {
        double[] ofOne = new double[costOfZero() + 1];
        for (int bin = 0; bin < MagnitudeHistogram.BINS; bin++) {
            ofOne[costOfBin[bin]] += noise.share(bin);
        }
        double[] stepsByCost = new double[DEPTH * costOfZero() + 1];
        double[] ofPath = {1};
        for (int repetition = 0; repetition < DEPTH; repetition++) {
            ofPath = convolve(ofPath, ofOne);
            // Each prefix that is still followed has all of its extensions tried.
            double tried = repetition == DEPTH - 1
                    ? Math.scalb((double) PrefixCounters.REPETITIONS, Long.SIZE)
                    : Math.scalb(1.0, Long.SIZE - residue.shift(repetition + 1));
            for (int cost = 0; cost < ofPath.length; cost++) {
                stepsByCost[cost] += tried * ofPath[cost];
            }
        }
        int allowance = 0;
        double total = stepsByCost[0];
        while (allowance + 1 < stepsByCost.length && total + stepsByCost[allowance + 1] <= steps) {
            total += stepsByCost[++allowance];
        }
        return allowance;
    }

    /** The distribution of the sum of two independent costs. */
    private static double[] convolve(double[] first, double[] second) {
        double[] sum = new double[first.length + second.length - 1];
        for (int one = 0; one < first.length; one++) {
            for (int other = 0; other < second.length; other++) {
                sum[one + other] += first[one] * second[other];
            }
        }
        return sum;
    }

    /**
     * Gives the visitor the fingerprints under each first prefix in turn. Returns false if the steps ran out.
     *
     * @param start where among the first prefixes to begin, so that passes which are cut short cover different parts
     */
    boolean run(int allowance, long maxSteps, long start, Consumer<LongArrayList> visitor) {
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
            stepsLeft -= PrefixCounters.REPETITIONS;
            if (residue.isLargeInLastRepetitions(prefix, MagnitudeHistogram.upperEdge(targetBin) / 3)) {
                stepsLeft -= PrefixCounters.REPETITIONS * PrefixCounters.REPETITIONS;
                leaves.add(prefix);
            }
            return;
        }
        int bits = residue.shift(repetition - 1) - residue.shift(repetition);
        int width = residue.width();
        int first = repetition * width;
        long multiplier = PrefixCounters.multiplier(repetition);
        long hash = (prefix << bits) * multiplier;
        stepsLeft -= 1L << bits;
        for (int ending = 0; ending < 1 << bits; ending++, hash += multiplier) {
            int cost = costs[first + Bits.cell(hash, width)];
            if (cost <= allowance && stepsLeft > 0) {
                extend(repetition + 1, (prefix << bits) | ending, allowance - cost);
            }
        }
    }
}
