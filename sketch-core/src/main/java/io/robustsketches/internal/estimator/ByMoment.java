package io.robustsketches.internal.estimator;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Keeps what is slow to work out for a p, for the few values of p that a process sees. */
final class ByMoment<T> {
    private static final int MAX_KEPT = 32;

    private final Map<Double, T> kept = new ConcurrentHashMap<>();
    private final Function<Double, T> compute;

    ByMoment(Function<Double, T> compute) {
        this.compute = compute;
    }

    T get(double p) {
        if (kept.size() > MAX_KEPT) {
            kept.clear();
        }
        return kept.computeIfAbsent(p, compute);
    }
}
