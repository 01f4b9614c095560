package io.robustsketches.internal.summary;

import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Statistic;

/** An answer, and bounds that hold the truth 99 times in 100. */
public record Estimate(double value, double lower, double upper) {
    public static Estimate exact(double value) {
        return new Estimate(value, value, value);
    }

    /** An answer with the bounds that epsilon promises, as far as they are possible. */
    public static Estimate of(Statistic statistic, double reading, double epsilon, Range possible) {
        double value = possible.clamp(reading);
        Range promised = statistic.promised(value, epsilon);
        return new Estimate(value, possible.clamp(promised.lower()), possible.clamp(promised.upper()));
    }

    /** L2, from F_2. */
    public Estimate squareRoot() {
        return new Estimate(Math.sqrt(value), Math.sqrt(lower), Math.sqrt(upper));
    }
}
