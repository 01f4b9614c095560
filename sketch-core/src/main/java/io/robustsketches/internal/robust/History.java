package io.robustsketches.internal.robust;

import io.robustsketches.internal.rows.CountVisitor;

/**
 * A stream that can be read again, as a window's partition can. The framework then needs no sketches for later epochs:
 * it starts those of each epoch on entering it, from all rows so far. Epochs double, so the cost a row stays bounded.
 */
@FunctionalInterface
public interface History {
    /** Gives every row that has been added, up to and including the one that is being added now. */
    void replay(CountVisitor visitor);
}
