package io.robustsketches.internal.hash;

/** Values of 8 to 15 bytes take SipHash two blocks, as a word does, so they wait here to be hashed side by side. */
public final class PendingHashes {
    private final long[] firstBlocks = new long[Key.BATCH];
    private final long[] lastBlocks = new long[Key.BATCH];
    private final int[] rows = new int[Key.BATCH];
    private int size;

    /** Puts the value's fingerprint at {@code fingerprints[row]}, now or in {@link #finish}. */
    public void hash(Key key, byte[] bytes, int offset, int length, long[] fingerprints, int row) {
        if (length >>> 3 == 1) {
            firstBlocks[size] = Words.get(bytes, offset);
            lastBlocks[size] = SipHash.lastBlock(bytes, offset, length);
            rows[size++] = row;
        } else {
            fingerprints[row] = key.fingerprint(bytes, offset, length);
        }
    }

    public void finish(Key key, long[] fingerprints) {
        SipHash.hashAll(key.low(), key.high(), firstBlocks, lastBlocks, size);
        for (int index = 0; index < size; index++) {
            fingerprints[rows[index]] = firstBlocks[index];
        }
        size = 0;
    }

    public long heapBytes() {
        return 80 + (2L * Long.BYTES + Integer.BYTES) * Key.BATCH;
    }
}
