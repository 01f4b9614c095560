package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.CountList;
import io.robustsketches.internal.format.ByteWriter;

/** A running robust algorithm. All that it shows of its randomness is the published answer. */
public interface Framework {
    /** Takes one row, at constant cost. */
    void add(long fingerprint, long weight);

    /** Takes many rows between two answers, and leaves nothing pending. */
    void append(CountList batch);

    double published();

    /** Call only after {@link #append}, or before any row. */
    void write(ByteWriter out);
}
