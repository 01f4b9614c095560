package io.robustsketches.internal.estimator;

/** Variances at width 1: a tracker's, and a difference's over its share. */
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
