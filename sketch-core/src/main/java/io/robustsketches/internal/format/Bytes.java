package io.robustsketches.internal.format;

import java.util.Arrays;

/** A range of an array that nobody changes, so that a value in one of Trino's blocks can be read without a copy. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record Bytes(byte[] array, int offset, int length) {
    public static Bytes of(byte[] array) {
        return new Bytes(array, 0, array.length);
    }

    public int end() {
        return offset + length;
    }

    public byte[] copy() {
        return Arrays.copyOfRange(array, offset, end());
    }
}
