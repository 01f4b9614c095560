package io.robustsketches.internal.summary;

/** An answer, and bounds that hold the truth 99 times in 100. */
public record Estimate(double value, double lower, double upper) {
    static Estimate exact(double value) {
        return new Estimate(value, value, value);
    }

    static Estimate relative(double value, double epsilon) {
        double positive = Math.max(0, value);
        return new Estimate(positive, positive / (1 + epsilon), positive / (1 - epsilon));
    }

    static Estimate additive(double value, double epsilon) {
        double positive = Math.max(0, value);
        return new Estimate(positive, Math.max(0, positive - epsilon), positive + epsilon);
    }

    /** L2, from F_2. */
    Estimate squareRoot() {
        return new Estimate(Math.sqrt(value), Math.sqrt(lower), Math.sqrt(upper));
    }
}
