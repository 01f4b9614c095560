package io.robustsketches.internal.hash;

import org.jspecify.annotations.Nullable;

/** Queues values by their number of 8-byte blocks, so that SipHash can hash those of one queue side by side. */
public final class PendingHashes {
    /** Up to 63 bytes. Longer values differ too much in length to fill vectors. */
    private static final int MAX_BLOCKS = 8;

    private final @Nullable Queue[] queues = new Queue[MAX_BLOCKS];
    private long heapBytes = 80;

    private static final class Queue {
        final long[][] blocks;
        final long[] first;
        final long[] last;
        final int[] rows = new int[Key.BATCH];
        int size;

        Queue(int blockCount) {
            blocks = new long[blockCount][Key.BATCH];
            first = blocks[0];
            last = blocks[blockCount - 1];
        }

        void setMiddle(int place, byte[] bytes, int offset) {
            for (int block = 1; block < blocks.length - 1; block++) {
                blocks[block][place] = Words.get(bytes, offset + Long.BYTES * block);
            }
        }
    }

    /** Puts the value's fingerprint at {@code fingerprints[row]}, now or in {@link #finish}. */
    public void hash(Key key, byte[] bytes, int offset, int length, long[] fingerprints, int row) {
        int whole = length / Long.BYTES;
        if (whole >= MAX_BLOCKS) {
            fingerprints[row] = key.fingerprint(bytes, offset, length);
            return;
        }
        Queue queue = queues[whole];
        if (queue == null) {
            queue = newQueue(whole);
        }
        int place = queue.size++;
        queue.rows[place] = row;
        queue.last[place] = SipHash.lastBlock(bytes, offset, length);
        if (whole > 0) {
            queue.first[place] = Words.get(bytes, offset);
        }
        // Setting up a loop costs as much as all the rest, and most values need none.
        if (whole > 1) {
            queue.setMiddle(place, bytes, offset);
        }
    }

    private Queue newQueue(int whole) {
        Queue queue = new Queue(whole + 1);
        queues[whole] = queue;
        heapBytes += (Integer.BYTES + (whole + 1L) * Long.BYTES) * Key.BATCH;
        return queue;
    }

    public void finish(Key key, long[] fingerprints) {
        for (Queue queue : queues) {
            if (queue != null && queue.size > 0) {
                SipHash.hashAll(key.low(), key.high(), queue.blocks, queue.size);
                for (int index = 0; index < queue.size; index++) {
                    fingerprints[queue.rows[index]] = queue.first[index];
                }
                queue.size = 0;
            }
        }
    }

    public long heapBytes() {
        return heapBytes;
    }
}
