package io.robustsketches.internal.heavy;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.Bytes;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * The count of any value, with bounds. It is the median of a CountSketch's nine repetitions, each with a variance of
 * F_2 / width. Values that stand out are first subtracted from a copy of the counters, so that they add nothing to that
 * F_2. The {@link MagnitudeHistogram} of what is left gives the bounds.
 */
final class CountEstimator {
    private static final int MAX_ROUNDS = 6;

    private final PrefixCounters residue;
    private final Long2LongOpenHashMap subtracted = new Long2LongOpenHashMap();
    private final CountTable known;
    private final long rows;
    private MagnitudeHistogram noise;

    /**
     * Subtracts the candidates that stand out.
     *
     * @param known exact counts of some of the candidates
     * @param cutoff threshold times L2
     */
    CountEstimator(
            PrefixCounters counters, Collection<Candidate> candidates, CountTable known, long rows, double cutoff) {
        this.residue = counters.copy();
        this.known = known;
        this.rows = rows;
        List<Candidate> unknown = new ArrayList<>();
        for (Candidate value : candidates) {
            if (known.contains(value.fingerprint())) {
                residue.add(value.fingerprint(), value.isLong(), -known.get(value.fingerprint()));
            } else {
                unknown.add(value);
            }
        }
        unknown.sort(Candidate.LARGEST_FIRST);
        noise = residue.histogram();
        for (int round = 0, before = -1; round < MAX_ROUNDS && subtracted.size() > before + before / 16; round++) {
            Cancellation.checkIfLong(residue.width());
            before = subtracted.size();
            // Many equal heavy values raise the noise level themselves, so the level is also capped in two other ways.
            subtractAbove(Math.min(noiseLevel(), Math.min(3 * errorBound(1), (long) (cutoff / 2))), unknown);
            noise = subtracted.isEmpty() ? noise : residue.histogram();
        }
    }

    private void subtractAbove(long level, List<Candidate> values) {
        for (Candidate value : values) {
            long more = residue.estimate(value.fingerprint(), value.isLong());
            if (more > level || subtracted.containsKey(value.fingerprint())) {
                residue.add(value.fingerprint(), value.isLong(), -more);
                subtracted.addTo(value.fingerprint(), more);
            }
        }
    }

    /** No estimate is too high by more. Candidates were chosen by their estimates, so the union bound is over all values. */
    long noiseLevel() {
        return errorBound((double) rows);
    }

    long errorBound(double values) {
        return noise.errorBound(values);
    }

    BoundedCount count(long fingerprint, boolean isLong, long below, long above) {
        if (known.contains(fingerprint)) {
            return BoundedCount.exact(known.get(fingerprint));
        }
        return BoundedCount.around(
                subtracted.get(fingerprint) + residue.estimate(fingerprint, isLong), below, above, rows);
    }

    /** The same estimates, in about as many bytes as the stored sketch. */
    CountLookup toLookup() {
        return new Lookup(residue.pack(), subtracted, errorBound(1), rows);
    }

    private record Lookup(PrefixCounters.Estimates residue, Long2LongOpenHashMap subtracted, long errorBound, long rows)
            implements CountLookup {
        @Override
        public BoundedCount count(Bytes stored, long fingerprint, boolean isLong) {
            return BoundedCount.around(
                    subtracted.get(fingerprint) + residue.estimate(fingerprint, isLong), errorBound, errorBound, rows);
        }

        @Override
        public long heapBytes() {
            return residue.packed().heapBytes()
                    + 2L * Long.BYTES * HashCommon.arraySize(subtracted.size(), Hash.DEFAULT_LOAD_FACTOR);
        }
    }
}
