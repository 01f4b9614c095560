package io.robustsketches.internal.estimator;

/**
 * A sizing by variances that fall as 1 / width.
 *
 * @param ofTracker the variance of a whole estimate, times the width
 * @param ofDifference the variance of a difference, times the width, over the piece's share
 */
public record Variances(double ofTracker, double ofDifference) implements Sizing {
    @Override
    public double tracker(double deviation) {
        return ofTracker / (deviation * deviation);
    }

    @Override
    public double difference(double deviation, double share) {
        return ofDifference * share / (deviation * deviation);
    }
}
