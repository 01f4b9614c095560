package io.robustsketches.internal.summary.stored;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.CountLookup;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Spec;

/** Answers {@code sketch_frequency} without the parsed sketch, which takes several times the memory. */
public record PreparedLookup(Spec spec, CountLookup counts) {
    /** The count of one encoded value. The stored bytes must equal those that this was prepared from. */
    public BoundedCount count(Bytes stored, ValueType type, byte[] value, int offset, int length) {
        spec.checkValueType(type);
        if (type.isWord() || ShortValues.fits(value, offset, length)) {
            return counts.count(
                    stored, ShortValues.encrypt(spec.key(), ShortValues.pack(value, offset, length)), false);
        }
        return counts.count(stored, spec.key().fingerprint(value, offset, length), true);
    }
}
