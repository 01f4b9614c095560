package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.estimator.Sketch;
import java.util.stream.IntStream;

/** A sketch of F_0, as cells and {@link Levels}. */
public interface LevelSketch extends Sketch {
    /** For each cell, a bit for each level that holds a value. For reading only. */
    int[] occupancy();

    /** How many values have come or gone since an earlier {@link #occupancy}: what their union has beyond each. */
    default double turnoverSince(int[] earlier) {
        int[] now = occupancy();
        double either = Levels.estimate(
                Levels.occupied(IntStream.range(0, now.length)
                        .map(cell -> now[cell] | earlier[cell])
                        .toArray()),
                now.length);
        return 2 * either
                - Levels.estimate(Levels.occupied(now), now.length)
                - Levels.estimate(Levels.occupied(earlier), now.length);
    }
}
