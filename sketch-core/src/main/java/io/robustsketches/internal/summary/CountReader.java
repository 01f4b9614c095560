package io.robustsketches.internal.summary;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.rows.Run;
import org.jspecify.annotations.Nullable;

/** Reads the exact counts of one stored sketch after another as rows, into arrays that it keeps. */
public final class CountReader {
    private long[] fingerprints = {};
    private long[] counts = {};

    /** The rows, which are valid until the next call. Null unless the counts are sorted and positive, and have the stated sum. */
    public @Nullable Run read(ByteReader in, int size, long statedSum) {
        int room = size + size / 4;
        if (fingerprints.length < room) {
            fingerprints = new long[room];
            counts = new long[room];
        }
        if (statedSum <= 0 || in.readSortedCounts(fingerprints, counts, size) != statedSum) {
            return null;
        }
        if (statedSum > room) {
            return new Run(fingerprints, counts, 0, size);
        }
        // Rows without weights are faster to add, even if a few must be added twice.
        for (int entry = 0, rows = size; rows < statedSum; entry++) {
            for (long left = counts[entry] - 1; left > 0; left--) {
                fingerprints[rows++] = fingerprints[entry];
            }
        }
        return new Run(fingerprints, null, 0, (int) statedSum);
    }

    public long heapBytes() {
        return 56 + 2L * Long.BYTES * counts.length;
    }
}
