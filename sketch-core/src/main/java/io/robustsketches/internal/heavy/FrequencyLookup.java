package io.robustsketches.internal.heavy;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.rows.ValueType;

/** Any value's count, from a summary that is prepared once for many look-ups. Safe to share between threads. */
@FunctionalInterface
public interface FrequencyLookup {
    BoundedCount count(long fingerprint, boolean isLong);

    default BoundedCount count(Key key, ValueType type, byte[] bytes, int offset, int length) {
        if (type.isWord() || ShortValues.fits(bytes, offset, length)) {
            return count(ShortValues.encrypt(key, ShortValues.pack(bytes, offset, length)), false);
        }
        return count(key.fingerprint(bytes, offset, length), true);
    }
}
