package io.robustsketches.internal.heavy;

import io.robustsketches.internal.exact.CountTable;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The count of any key, with bounds. Keys that stand out are subtracted from a copy of the counters, round by round, so a few
 * giants do not drown the rest. What is left is the noise: a row's error for any key is like a counter drawn at random.
 */
final class CountEstimator {
    private static final int MAX_ROUNDS = 6;
    /** For each side. It is well under half of 1 in 100, as the tail is itself measured from few counters. */
    private static final double RISK = 0.002;
    /** The ways to choose the five rows of nine that must all be off for their median to be. */
    private static final double FIVE_OF_NINE = 126;
    /** The subtracted counts have soaked up a little of the noise. */
    private static final double SAFETY = 1.2;

    private final PrefixCounters residue;
    private final Long2LongOpenHashMap subtracted = new Long2LongOpenHashMap(16, 0.25f);
    private final CountTable known;
    private final long rows;
    private long[] magnitudes;

    /** The counts in the table are exact, and those keys are among the candidates. The bar is threshold × L2. */
    CountEstimator(
            PrefixCounters counters, Collection<Candidate> candidates, CountTable known, long rows, double cutoff) {
        this.residue = counters.copy();
        this.known = known;
        this.rows = rows;
        List<Candidate> unknown = new ArrayList<>();
        for (Candidate item : candidates) {
            if (known.contains(item.fingerprint())) {
                residue.add(item.fingerprint(), item.isLong(), -known.get(item.fingerprint()));
            } else {
                unknown.add(item);
            }
        }
        unknown.sort(Candidate.LARGEST_FIRST);
        magnitudes = residue.sortedMagnitudes();
        for (int round = 0, before = -1; round < MAX_ROUNDS && subtracted.size() > before + before / 16; round++) {
            before = subtracted.size();
            // A plateau of heavy keys is itself the tail of the counters, but stands out from their bulk, or reaches
            // the bar.
            subtractAbove(Math.min(noise(), Math.min(3 * margin(1), (long) (cutoff / 2))), unknown);
            magnitudes = subtracted.isEmpty() ? magnitudes : residue.sortedMagnitudes();
        }
    }

    private void subtractAbove(long noise, List<Candidate> items) {
        for (Candidate item : items) {
            long more = residue.estimate(item.fingerprint(), item.isLong());
            if (more > noise || subtracted.containsKey(item.fingerprint())) {
                residue.add(item.fingerprint(), item.isLong(), -more);
                subtracted.addTo(item.fingerprint(), more);
            }
        }
    }

    /** What no key's estimate is too high by. Candidates were chosen for their estimates, so every key has had its chance. */
    long noise() {
        return margin((double) rows);
    }

    /** What none of so many keys is off by, in one direction. */
    long margin(double items) {
        double rowRisk = Math.pow(RISK / (FIVE_OF_NINE * Math.max(1, items)), 1.0 / 5);
        return (long) Math.ceil(SAFETY * (double) magnitudes[(int) (magnitudes.length * (1 - 2 * rowRisk))]);
    }

    BoundedCount count(long fingerprint, boolean isLong, long below, long above) {
        if (known.size() > 0 && known.contains(fingerprint)) {
            return BoundedCount.exact(known.get(fingerprint));
        }
        return BoundedCount.around(
                subtracted.get(fingerprint) + residue.estimate(fingerprint, isLong), below, above, rows);
    }
}
