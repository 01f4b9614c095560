package io.robustsketches.internal.rows;

import io.robustsketches.internal.WorkingMemory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Weighted fingerprints in the order in which they came. Weights take no room until one is not 1. */
public class RunBuffer {
    private static final long[] EMPTY = {};

    private long[] fingerprints = EMPTY;
    private long @Nullable [] weights;
    private int size;

    public final int size() {
        return size;
    }

    /** Good until the next change. */
    public final Run all() {
        return new Run(fingerprints, weights, 0, size);
    }

    public final void append(Run run) {
        int end = size + run.size();
        if (end > fingerprints.length) {
            // Little slack, since with many groups these arrays are most of a query's memory.
            int capacity = size == 0 ? end : Math.max(end, size + size / 3 + 2);
            WorkingMemory.reserve((weights == null && run.weights() == null ? 1L : 2L) * Long.BYTES * capacity);
            fingerprints = Arrays.copyOf(fingerprints, capacity);
            WorkingMemory.release((long) Long.BYTES * size);
        }
        if (run.size() == 1) {
            fingerprints[size] = run.fingerprints()[run.from()];
        } else {
            System.arraycopy(run.fingerprints(), run.from(), fingerprints, size, run.size());
        }
        if (weights != null || run.weights() != null) {
            appendWeights(run);
        }
        size = end;
    }

    final boolean hasRoomFor(int moreRows) {
        return size + moreRows <= fingerprints.length;
    }

    final void appendInRoom(long fingerprint) {
        if (weights != null) {
            weights[size] = 1;
        }
        fingerprints[size++] = fingerprint;
    }

    private void appendWeights(Run run) {
        if (weights == null) {
            weights = new long[fingerprints.length];
            Arrays.fill(weights, 0, size, 1);
        } else if (weights.length < fingerprints.length) {
            weights = Arrays.copyOf(weights, fingerprints.length);
        }
        for (int index = 0; index < run.size(); index++) {
            weights[size + index] = run.weight(run.from() + index);
        }
    }

    /** Keeps the memory for the next rows. */
    public final void clear() {
        size = 0;
    }

    public final void release() {
        fingerprints = EMPTY;
        weights = null;
        size = 0;
    }

    public long heapBytes() {
        return 24
                + (fingerprints.length == 0
                        ? 0
                        : (weights == null ? 1 : 2) * (16 + (long) Long.BYTES * fingerprints.length));
    }
}
