package io.robustsketches.internal.rows;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.WorkingMemory;
import it.unimi.dsi.fastutil.longs.LongArrays;

/** Weighted fingerprints in order: a batch that many sketches take in turn. */
public final class CountList {
    private static final int BETWEEN_CHECKS = 1 << 16;

    private final long[] fingerprints;
    private final long[] weights;
    private int size;

    public CountList(int capacity) {
        WorkingMemory.reserve(2L * Long.BYTES * capacity);
        fingerprints = new long[capacity];
        weights = new long[capacity];
    }

    public void add(long fingerprint, long weight) {
        fingerprints[size] = fingerprint;
        weights[size++] = weight;
    }

    public void sort() {
        LongArrays.radixSort(fingerprints, weights, 0, size);
    }

    public int size() {
        return size;
    }

    public long fingerprint(int index) {
        return fingerprints[index];
    }

    public long weight(int index) {
        return weights[index];
    }

    public boolean isFull() {
        return size == fingerprints.length;
    }

    public void clear() {
        size = 0;
    }

    /** Adds the entries from an index on. */
    public void addTo(CountSink sketch, int from) {
        for (int start = from; start < size; start += BETWEEN_CHECKS) {
            Cancellation.check();
            sketch.addAll(fingerprints, weights, start, Math.min(size, start + BETWEEN_CHECKS));
        }
    }

    public void forEach(CountVisitor visitor) {
        for (int index = 0; index < size; index++) {

            visitor.visit(fingerprints[index], weights[index]);
        }
    }

    public Run asRun() {
        return new Run(fingerprints, weights, 0, size);
    }
}
