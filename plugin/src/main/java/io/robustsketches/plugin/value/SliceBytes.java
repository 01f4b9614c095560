package io.robustsketches.plugin.value;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.format.Bytes;

/** Converts between Trino's slices and the core's ranges of bytes, without a copy. */
public final class SliceBytes {
    private SliceBytes() {}

    public static Bytes of(Slice slice) {
        return new Bytes(slice.byteArray(), slice.byteArrayOffset(), slice.length());
    }

    public static Slice toSlice(Bytes bytes) {
        return Slices.wrappedBuffer(bytes.array(), bytes.offset(), bytes.length());
    }
}
