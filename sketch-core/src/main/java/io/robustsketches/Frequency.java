package io.robustsketches;

import io.robustsketches.internal.heavy.BoundedCount;

/**
 * A value and its estimated count. The bounds hold the true count 99 times in 100, and are equal when it is exact.
 *
 * @param <T> the Java type of the value
 */
public record Frequency<T>(T value, long estimate, long lower, long upper) {
    static <T> Frequency<T> of(T value, BoundedCount count) {
        return new Frequency<>(value, count.estimate(), count.lower(), count.upper());
    }
}
