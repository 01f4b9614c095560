package io.robustsketches.internal.summary;

import io.robustsketches.internal.format.ByteReader;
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

    /** Fingerprints a batch, adds its rows, and clears it. */
    public final void drain(RowBatch rows) {
        rows.fingerprint();
        add(rows, 0, rows.size());
        rows.clear();
    }

    /** Adds rows that need neither a position nor their values' bytes, as {@link RowBatch#isPlain} tells. */
    public void add(Run run) {
        throw new UnsupportedOperationException(spec + " needs more of a row than its fingerprint");
    }

    /**
     * Reads a stored body of this kind, if it starts with a short list of positive counts and holds nothing else. Otherwise it
     * returns null, and the body must be read with {@link #readBody}, which also names what is wrong with it.
     */
    public @Nullable Run readBodyAsRows(ByteReader in, CountReader reader) {
        return null;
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

    /** Lets it spend more memory for speed, as the only summary of its state. It must then be {@link #finish}ed before it is read. */
    public void allowBuffers() {}

    /** Whether {@link #finish} has work to do. */
    public boolean needsFinishing() {
        return false;
    }

    /** Makes the changes that reading or writing would otherwise make, so that those can be started again if they fail. */
    public void finish() {}

    /** The largest allocation that a page of rows can be foreseen to cause. */
    public abstract long growthBytes();

    /**
     * A summary of the same rows that is meant to write in fewer bytes, or this one if there is none.
     *
     * @param keptShare the share of the long values' bytes that a sketch of heavy hitters keeps
     */
    public Summary smaller(double keptShare) {
        return this;
    }

    /** Gives up whatever it holds beyond its promise, because the operator's other states need the memory. */
    public void economize() {}
}
