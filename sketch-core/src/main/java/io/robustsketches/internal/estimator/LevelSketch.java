package io.robustsketches.internal.estimator;

/** A sketch of F_0, as cells and {@link Levels}. */
public interface LevelSketch extends Sketch {
    /** For each cell, a bit for each level that holds a key. For reading only. */
    int[] occupancy();
}
