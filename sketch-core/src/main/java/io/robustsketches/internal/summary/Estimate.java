package io.robustsketches.internal.summary;

import io.robustsketches.internal.estimator.Range;

/** An answer, and bounds that hold the truth 99 times in 100. */
public record Estimate(double value, double lower, double upper) {
    static Estimate exact(double value) {
        return new Estimate(value, value, value);
    }

    static Estimate relative(double value, double epsilon) {
        return new Estimate(value, value / (1 + epsilon), value / (1 - epsilon));
    }

    static Estimate additive(double value, double epsilon) {
        return new Estimate(value, value - epsilon, value + epsilon);
    }

    Estimate within(Range possible) {
        return new Estimate(possible.clamp(value), possible.clamp(lower), possible.clamp(upper));
    }

    /** L2, from F_2. */
    Estimate squareRoot() {
        return new Estimate(Math.sqrt(value), Math.sqrt(lower), Math.sqrt(upper));
    }
}
