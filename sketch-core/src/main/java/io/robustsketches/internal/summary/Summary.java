package io.robustsketches.internal.summary;

import io.robustsketches.internal.rows.RowBatch;

/** A state that takes rows in any order, and merges. It keeps exact counts until a sketch would be smaller. */
public abstract class Summary extends State {
    final Spec spec;

    Summary(Spec spec) {
        this.spec = spec;
    }

    @Override
    public final Spec spec() {
        return spec;
    }

    @Override
    public final Summary asSummary() {
        return this;
    }

    /** Adds a range of a fingerprinted batch, whose weights are not 0 and have passed {@link Kind#checkWeight}. */
    public abstract void add(RowBatch rows, int from, int to);

    /** Adds another summary's rows, and leaves that summary as it is. */
    public final void merge(Summary other) {
        spec.checkMergeable(other.spec);
        mergeSame(other);
    }

    abstract void mergeSame(Summary other);

    public abstract long heapBytes();
}
