package io.robustsketches.internal.rows;

/** Takes weighted fingerprints, many at a time. */
@FunctionalInterface
public interface CountSink {
    void addAll(long[] fingerprints, long[] weights, int from, int to);
}
