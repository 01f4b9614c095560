package io.robustsketches.internal.rows;

/** Takes weighted fingerprints, one by one. */
@FunctionalInterface
public interface CountVisitor {
    void visit(long fingerprint, long count);
}
