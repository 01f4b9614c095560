package io.robustsketches.internal.robust;

/** A running algorithm that is read after every row. */
public interface Framework {
    /** Takes one row, at constant cost. */
    void add(long fingerprint, long weight);

    double published();
}
