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
        return counts.count(
                stored,
                ShortValues.fingerprint(spec.key(), type.isWord(), value, offset, length),
                !ShortValues.isShort(type.isWord(), value, offset, length));
    }
}
