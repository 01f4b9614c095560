package io.robustsketches.internal.heavy;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A copy of some counters, less the values that have been peeled off, which is to say subtracted. */
final class Residue {
    private final PrefixCounters counters;
    private final double threshold;
    private final boolean signed;

    /** By fingerprint. */
    private final Map<Long, Candidate> peeled = new LinkedHashMap<>();

    private double secondMoment;

    /**
     * Copies the counters.
     *
     * @param signed whether counts may be negative, as changes are
     */
    Residue(PrefixCounters counters, double threshold, boolean signed) {
        this.counters = counters.copy();
        this.threshold = threshold;
        this.signed = signed;
        this.secondMoment = counters.secondMoment();
    }

    PrefixCounters counters() {
        return counters;
    }

    /** With their counts. */
    Collection<Candidate> peeled() {
        return peeled.values();
    }

    /** F_2 of all values. The peeled ones are summed apart, since two of them in one counter would skew a sum of squares. */
    double secondMoment() {
        return secondMoment;
    }

    /** Threshold times L2. */
    double cutoff() {
        return HeavyHitter.cutoff(threshold, Math.max(1, secondMoment));
    }

    /** The cutoff, lowered by so many times the relative error of F_2. */
    double cutoffLess(double errors) {
        return cutoff() * (1 - HeavyHitterSketch.F2_ERROR * threshold * errors);
    }

    /** Whether most repetitions still have a counter as large as a value that would be listed. */
    boolean mayHideValues() {
        return counters.repetitionsReaching(HeavyHitter.REPORTED * cutoff()) > PrefixCounters.REPETITIONS / 2;
    }

    /** What is compared with the cutoff. */
    double size(Candidate value) {
        return signed ? Math.abs((double) value.count()) : (double) value.count();
    }

    /** What is left of a value's count. */
    Candidate estimate(long fingerprint, boolean isLong) {
        return new Candidate(fingerprint, isLong, counters.estimate(fingerprint, isLong));
    }

    Candidate estimateAgain(Candidate value) {
        return estimate(value.fingerprint(), value.isLong());
    }

    Fit fit(Candidate value) {
        return new Fit(counters, value);
    }

    /** Among the large fingerprints that share all but the last prefix, the one whose counters agree best with each other. */
    Candidate bestSibling(Candidate value, double leastSize) {
        int bits = counters.shift(PrefixCounters.PREFIX_REPETITIONS - 2);
        Candidate best = value;
        double leastDeviation = fit(value).deviation();
        for (long ending = 0; ending < 2L << bits && leastDeviation > 0; ending++) {
            Candidate sibling = estimate((value.fingerprint() >>> bits << bits) | (ending >> 1), (ending & 1) == 1);
            if (size(sibling) >= leastSize && fit(sibling).deviation() < leastDeviation) {
                best = sibling;
                leastDeviation = fit(sibling).deviation();
            }
        }
        return best;
    }

    void peel(Candidate value) {
        counters.add(value.fingerprint(), value.isLong(), -value.count());
        peeled.merge(value.fingerprint(), value, (earlier, more) -> earlier.withCount(earlier.count() + more.count()));
    }

    void putBack(Candidate value) {
        counters.add(value.fingerprint(), value.isLong(), value.count());
        peeled.remove(value.fingerprint());
    }

    /** Runs a test on a peeled value while it alone is back in the counters. */
    boolean testInPlace(Candidate value, Predicate<Candidate> test) {
        counters.add(value.fingerprint(), value.isLong(), value.count());
        boolean passes = test.test(value);
        counters.add(value.fingerprint(), value.isLong(), -value.count());
        return passes;
    }

    /** Estimates each peeled value again, now that the others are gone. A false one falls back to 0. */
    void refine() {
        for (Candidate value : List.copyOf(peeled.values())) {
            peel(estimateAgain(value));
        }
        if (!peeled.isEmpty()) {
            secondMoment = counters.secondMoment()
                    + peeled.values().stream()
                            .mapToDouble(value -> (double) value.count() * (double) value.count())
                            .sum();
        }
    }
}
