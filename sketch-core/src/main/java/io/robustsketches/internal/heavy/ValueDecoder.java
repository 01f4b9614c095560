package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.rows.ValueType;

/** Turns fingerprints back into encoded values: short ones by decrypting, and long ones from a dictionary. */
public record ValueDecoder(Key key, ValueType type) {
    private static final String TOO_LONG =
            "but the sketch cannot say which value it is. A sketch keeps the bytes of values"
                    + " longer than 8 bytes only for the most frequent few thousand of each part of the data.";

    public byte[] decode(long fingerprint, ValueDictionary dictionary) {
        byte[] bytes = dictionary.get(fingerprint);
        return bytes.length > 0 ? bytes : ShortValues.decrypt(key, type.isWord(), fingerprint);
    }

    /** Fails for a long value that is not in the dictionary, with a query that finds it. */
    byte[] heavyValue(Candidate value, ValueDictionary dictionary) {
        if (!value.hasBytes(dictionary)) {
            throw new SketchException("A value has a count near " + value.count() + ", " + TOO_LONG
                    + " Lower threshold, or find it with the sketch s:"
                    + " SELECT DISTINCT value FROM source WHERE sketch_frequency(s, value).estimate >= "
                    + leastCount(value));
        }
        return decode(value.fingerprint(), dictionary);
    }

    /** The same for a change. The two sketches' own estimates are too noisy to find it by, so the query is exact. */
    byte[] changedValue(Candidate value, ValueDictionary dictionary) {
        if (!value.hasBytes(dictionary)) {
            throw new SketchException("A value's count changed by about " + value.count() + ", " + TOO_LONG
                    + " Find it in the rows, where weight is 1 unless the sketches are weighted:"
                    + " SELECT value, sum(weight) FROM (SELECT value, weight FROM after"
                    + " UNION ALL SELECT value, -weight FROM before) GROUP BY value HAVING abs(sum(weight)) >= "
                    + leastCount(value));
        }
        return decode(value.fingerprint(), dictionary);
    }

    /** A listed estimate is at least 3/4 of the cutoff, and off by at most 1/4 of it. */
    private static long leastCount(Candidate value) {
        return (long) Math.ceil(Math.abs((double) value.count()) * 2 / 3);
    }
}
