package io.robustsketches.internal.heavy;

import io.robustsketches.internal.format.Bytes;

/** Any value's count, from a stored sketch that is prepared once for many look-ups. Safe to share between threads. */
public interface CountLookup {
    /** The bytes are those that it was prepared from, or an equal copy. */
    BoundedCount count(Bytes stored, long fingerprint, boolean isLong);

    long heapBytes();
}
