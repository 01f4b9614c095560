package io.robustsketches.internal.summary;

import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import org.jspecify.annotations.Nullable;

/** A state that takes rows in any order, and merges. It keeps exact counts until a sketch would be smaller. */
public abstract class Summary extends State {
    public final Spec spec;

    public Summary(Spec spec) {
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

    /** Adds rows that need neither a position nor a name, as {@link RowBatch#isPlain} tells. */
    public void add(Run run) {
        throw new UnsupportedOperationException(spec + " needs more of a row than its fingerprint");
    }

    /** Its rows, if it holds nothing else. */
    @Nullable
    public Run uncountedRows() {
        return null;
    }

    /** Adds another summary's rows, and leaves that summary as it is. */
    public final void merge(Summary other) {
        spec.checkMergeable(other.spec);
        mergeSame(other);
    }

    public abstract void mergeSame(Summary other);

    public abstract long heapBytes();
}
