package io.robustsketches.internal.estimator;

/** The values that a statistic can have. */
public record Range(double lower, double upper) {
    public static final Range ANY = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    static Range between(double one, double other) {
        return new Range(Math.min(one, other), Math.max(one, other));
    }

    public double clamp(double value) {
        return Math.max(lower, Math.min(upper, value));
    }
}
