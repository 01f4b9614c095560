package io.robustsketches.internal.estimator;

/** Rows in a form that can be added to a sketch. */
public interface Summand {
    /** The target has the same salt as any sketch that these rows went through, and its width or a divisor of that. */
    void addTo(Sketch target);

    long heapBytes();

    /** The same rows in less memory, if it knows how. It must take no more afterwards. */
    default Summand freeze() {
        return this;
    }
}
