package io.robustsketches.internal.estimator;

/** The width at which an estimate has a given standard deviation, on the hardest streams. */
public interface Sizing {
    double tracker(double deviation);

    /** For the change caused by a piece of the stream whose own statistic is {@code share} of the whole's. */
    double difference(double deviation, double share);
}
