package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sketch;

/** F_0 without deletions. */
public final class DistinctCount extends Moment {
    public DistinctCount() {
        super(0, Levels.VARIANCES, Integer.BYTES, 2);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new DistinctSketch(width, salt);
    }

    @Override
    public boolean countsDistinctValues() {
        return true;
    }
}
