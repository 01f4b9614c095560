package io.robustsketches.internal.estimator;

/** F_0 without deletions. */
final class DistinctCount extends Moment {
    DistinctCount() {
        super(0, Levels.VARIANCES, Integer.BYTES, 2);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new DistinctSketch(width, salt);
    }

    @Override
    public boolean slidesByBlocks() {
        return false;
    }
}
