package io.robustsketches.internal.heavy;

import java.util.Comparator;

/** A value and its estimated count. */
record Candidate(long fingerprint, boolean isLong, long count) {
    /** A candidate, its boxed fingerprint, and their entry in a map. */
    static final int BOXED_BYTES = 104;

    static final Comparator<Candidate> LARGEST_FIRST = Comparator.comparingLong(
                    (Candidate value) -> -Math.abs(value.count()))
            .thenComparingLong(Candidate::fingerprint);

    Candidate withCount(long other) {
        return new Candidate(fingerprint, isLong, other);
    }

    /** A short value is decrypted from its fingerprint. A long one must be in the dictionary. */
    boolean hasBytes(ValueDictionary dictionary) {
        return !isLong || dictionary.contains(fingerprint);
    }
}
