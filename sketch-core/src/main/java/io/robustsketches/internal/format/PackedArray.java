package io.robustsketches.internal.format;

import io.robustsketches.internal.WorkingMemory;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/** Read-only numbers in the packed encoding, with an index for random access. Small numbers take a few bits each. */
public final class PackedArray {
    private final byte[] bytes;
    private final int[] groupOffsets;

    public PackedArray(int length, IntToLongFunction numbers) {
        ByteWriter out = ByteWriter.unlimited();
        out.writePacked(length, numbers);
        WorkingMemory.reserve(out.size());
        bytes = Arrays.copyOf(out.buffer(), out.size() + Long.BYTES);
        groupOffsets = new int[Math.ceilDiv(length, ByteWriter.GROUP)];
        for (int group = 1; group < groupOffsets.length; group++) {
            int previous = groupOffsets[group - 1];
            groupOffsets[group] = previous + 1 + bytes[previous] * ByteWriter.GROUP / Byte.SIZE;
        }
    }

    public long get(int index) {
        int offset = groupOffsets[index / ByteWriter.GROUP];
        int width = bytes[offset];
        int bit = index % ByteWriter.GROUP * width;
        return width == 0 ? 0 : ByteReader.unzigzag(ByteReader.bitsAt(bytes, offset + 1 + (bit >>> 3), bit & 7, width));
    }

    public long heapBytes() {
        return 56 + bytes.length + (long) Integer.BYTES * groupOffsets.length;
    }
}
