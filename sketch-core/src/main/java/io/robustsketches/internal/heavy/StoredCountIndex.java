package io.robustsketches.internal.heavy;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;

/** Looks up exact counts in the stored bytes themselves, which are sorted by fingerprint. It takes one byte a value. */
public final class StoredCountIndex implements CountLookup {
    private static final int VALUES_PER_BUCKET = 4;

    /** For each range of fingerprints, where its entries start in the stored bytes; and where the last range ends. */
    private final int[] offsets;

    /**
     * Indexes the counts that the reader is at.
     *
     * @param origin the index of the stored bytes' first in the reader's array
     */
    public StoredCountIndex(ByteReader in, int origin) {
        int size = in.readLength(Long.BYTES + 1);
        offsets = new int[size / VALUES_PER_BUCKET + 2];
        int filled = 0;
        for (int entry = 0; entry < size; entry++) {
            int offset = in.position() - origin;
            int bucket = bucket(in.readLong());
            in.readSigned();
            in.check(bucket + 1 >= filled, "its counts are out of order");
            Arrays.fill(offsets, filled, bucket + 1, offset);
            filled = bucket + 1;
        }
        Arrays.fill(offsets, filled, offsets.length, in.position() - origin);
    }

    private int bucket(long fingerprint) {
        return Bits.cell(fingerprint ^ Long.MIN_VALUE, offsets.length - 1);
    }

    @Override
    public BoundedCount count(Bytes stored, long fingerprint, boolean isLong) {
        int bucket = bucket(fingerprint);
        int end = stored.offset() + offsets[bucket + 1];
        ByteReader in = new ByteReader(stored.array(), stored.offset() + offsets[bucket], end);
        while (in.position() < end) {
            boolean matches = in.readLong() == fingerprint;
            long count = in.readSigned();
            if (matches) {
                return BoundedCount.exact(count);
            }
        }
        return BoundedCount.exact(0);
    }

    @Override
    public long heapBytes() {
        return (long) Integer.BYTES * offsets.length;
    }
}
