package io.robustsketches.internal.rows;

/** Takes weighted fingerprints, many at a time. */
@FunctionalInterface
public interface CountSink {
    void addAll(long[] fingerprints, long[] weights, int from, int to);

    /** Where all weights are 1, it goes batch by batch. */
    default void addAll(Run run) {
        run.addInBatches(this);
    }
}
