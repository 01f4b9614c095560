package io.robustsketches.internal.sliding;

import io.robustsketches.internal.WorkingMemory;

/**
 * The k smallest of some different fingerprints. It is a heap that only ever replaces its largest member, which a library's
 * queue does in two steps, and with a branch at each level that the processor cannot predict.
 */
final class SmallestFingerprints {
    /** One longer than the members, with the least number there, so that every child has a sibling. */
    private final long[] heap;

    private final int capacity;
    private int size;

    SmallestFingerprints(int capacity) {
        WorkingMemory.reserve((long) Long.BYTES * capacity);
        this.capacity = capacity;
        heap = new long[capacity + 1];
        heap[capacity] = Long.MIN_VALUE;
    }

    /** No larger fingerprint can be among the k smallest. */
    long limit() {
        return size < capacity ? Long.MAX_VALUE : heap[0];
    }

    /** Takes a new fingerprint up to the {@link #limit}. */
    void add(long fingerprint) {
        if (size == capacity) {
            siftDown(0, fingerprint);
            return;
        }
        heap[size++] = fingerprint;
        if (size == capacity) {
            for (int parent = capacity / 2 - 1; parent >= 0; parent--) {
                siftDown(parent, heap[parent]);
            }
        }
    }

    private void siftDown(int from, long fingerprint) {
        int place = from;
        for (int child = 2 * place + 1; child < capacity; child = 2 * place + 1) {
            child += heap[child + 1] > heap[child] ? 1 : 0;
            if (heap[child] <= fingerprint) {
                break;
            }
            heap[place] = heap[child];
            place = child;
        }
        heap[place] = fingerprint;
    }
}
