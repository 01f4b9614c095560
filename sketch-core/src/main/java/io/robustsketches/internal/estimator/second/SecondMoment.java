package io.robustsketches.internal.estimator.second;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Variances;

/** F_2, the size of the self-join. */
public final class SecondMoment extends Moment {
    public static final SecondMoment INSTANCE = new SecondMoment();

    /** A row's variances are 2 and 4. The widths allow for 0.45 of that, and the mean of three rows has a third. */
    private SecondMoment() {
        super(2, new Variances(0.9, 1.8), CountSketch.REPETITIONS * Long.BYTES, 4);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new CountSketch(width, salt);
    }

    @Override
    public double term(long count) {
        return (double) count * (double) count;
    }

    @Override
    public boolean canWiden() {
        return true;
    }

    @Override
    public boolean isSquaredNorm() {
        return true;
    }
}
