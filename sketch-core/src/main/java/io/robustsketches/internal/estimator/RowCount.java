package io.robustsketches.internal.estimator;

/** F_1 without deletions is the number of rows. */
public final class RowCount extends Moment {
    public RowCount() {
        super(1, new Variances(0, 0), 0, 0);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new RowCounter(width);
    }

    @Override
    public Clock clock() {
        return Clock.NONE;
    }
}
