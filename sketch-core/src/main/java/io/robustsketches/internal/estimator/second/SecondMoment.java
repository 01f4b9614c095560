package io.robustsketches.internal.estimator.second;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Variances;

/** F_2, the size of the self-join. */
public final class SecondMoment extends Moment {
    public static final SecondMoment INSTANCE = new SecondMoment();

    /**
     * One repetition has a relative variance of 2 / width, and the mean of three a third of that. The widths allow for 0.45
     * of it, as the weighted mean is less efficient. Frozen by the stored format.
     */
    static final double VARIANCE = 2 * 0.45;

    /** A difference has twice the variance, times its share. */
    private SecondMoment() {
        super(2, new Variances(VARIANCE, 2 * VARIANCE), CountSketch.REPETITIONS * Long.BYTES, 4);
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
