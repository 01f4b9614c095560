package io.robustsketches.internal.format;

import io.robustsketches.internal.WorkingMemory;
import java.util.function.IntToLongFunction;

/** Read-only numbers, all at the bit width of the largest, so that reading one takes a single memory access. */
public final class PackedArray {
    private final long[] words;
    private final int width;

    public PackedArray(int length, IntToLongFunction numbers) {
        long union = 1;
        for (int index = 0; index < length; index++) {
            union |= ByteWriter.zigzag(numbers.applyAsLong(index));
        }
        this.width = Long.SIZE - Long.numberOfLeadingZeros(union);
        int wordCount = (int) ((long) length * width / Long.SIZE) + 2;
        WorkingMemory.reserve((long) Long.BYTES * wordCount);
        this.words = new long[wordCount];
        for (int index = 0; index < length; index++) {
            long zigzag = ByteWriter.zigzag(numbers.applyAsLong(index));
            long bit = (long) index * width;
            words[(int) (bit >>> 6)] |= zigzag << bit;
            words[(int) (bit >>> 6) + 1] |= zigzag >>> 1 >>> ~bit;
        }
    }

    /** A shift takes only the low six bits of its distance, so {@code ~bit} is 63 less the place in the word. */
    public long get(int index) {
        long bit = (long) index * width;
        int word = (int) (bit >>> 6);
        return ByteReader.unzigzag(
                ((words[word] >>> bit) | (words[word + 1] << 1 << ~bit)) & (-1L >>> (Long.SIZE - width)));
    }

    public long heapBytes() {
        return 40 + (long) Long.BYTES * words.length;
    }
}
