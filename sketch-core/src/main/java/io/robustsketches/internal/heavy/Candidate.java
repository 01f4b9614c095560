package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import java.util.Comparator;

/** A key and its estimated count. */
record Candidate(long fingerprint, boolean isLong, long count) {
    static final Comparator<Candidate> LARGEST_FIRST = Comparator.comparingLong(
                    (Candidate key) -> -Math.abs(key.count()))
            .thenComparingLong(Candidate::fingerprint);

    Candidate withCount(long other) {
        return new Candidate(fingerprint, isLong, other);
    }

    /** The encoded value. Fails if it is too long to be decrypted, and its name was not kept. */
    byte[] bytes(ValueDictionary dictionary, Key key, ValueType type) {
        if (isLong && !dictionary.contains(fingerprint)) {
            throw new SketchException(
                    "A heavy value with a count near " + count + " cannot be named: it is longer than 8 bytes, and was"
                            + " among the most frequent of no partial state. Lower threshold, or find it in the table, with s as its sketch:"
                            + " SELECT DISTINCT value FROM table WHERE sketch_frequency(s, value).estimate >= "
                            + Math.abs(count) * 3 / 4);
        }
        return dictionary.resolve(fingerprint, key, type);
    }
}
