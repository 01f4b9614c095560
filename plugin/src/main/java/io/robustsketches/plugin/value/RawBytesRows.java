package io.robustsketches.plugin.value;

import io.robustsketches.internal.rows.RowBatch;
import io.trino.spi.block.VariableWidthBlock;

/**
 * A fast path for values whose bytes are their encoding, such as {@code varchar}. It finds where they all lie before any is
 * hashed. The JIT does not always inline a block's accessors, and a call would slow the hashing loop.
 */
final class RawBytesRows {
    static final int HEAP_BYTES = 56 + 2 * Integer.BYTES * RowBatch.CAPACITY;

    private final int[] offsets = new int[RowBatch.CAPACITY];
    private final int[] lengths = new int[RowBatch.CAPACITY];

    /** As {@link ValueEncoder#addAll}, for at least one row. */
    void addAll(RowBatch batch, VariableWidthBlock values, int[] indexes, int newSize) {
        int first = batch.size();
        int start = values.getRawSlice().byteArrayOffset();
        int shift = indexes[first] - first;
        int gaps = 0;
        for (int row = first; row < newSize; row++) {
            offsets[row] = start + values.getRawSliceOffset(indexes[row]);
            gaps |= indexes[row] - row - shift;
        }
        // Where the rows follow one another in the block, each but the last ends where the next starts.
        int adjacent = gaps == 0 ? newSize - 1 : first;
        for (int row = first; row < adjacent; row++) {
            lengths[row] = offsets[row + 1] - offsets[row];
        }
        for (int row = adjacent; row < newSize; row++) {
            lengths[row] = values.getSliceLength(indexes[row]);
        }
        batch.addValues(values.getRawSlice().byteArray(), offsets, lengths, newSize);
    }
}
