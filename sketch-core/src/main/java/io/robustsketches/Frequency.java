package io.robustsketches;

import io.robustsketches.internal.heavy.BoundedCount;

/**
 * A value and its count. The bounds hold the true count 99 times in 100, and are equal when it is exact.
 *
 * <pre>{@code
 * Frequency<String> first = pages.topK(Values.VARCHAR, 10).getFirst();
 * System.out.println(first.value() + " has at least " + first.lower() + " rows");
 * }</pre>
 *
 * @param <T> the Java type of the value
 * @param value the value
 * @param estimate its estimated count
 * @param lower the least that its count can be
 * @param upper the most that it can be
 */
public record Frequency<T>(T value, long estimate, long lower, long upper) {
    static <T> Frequency<T> of(T value, BoundedCount count) {
        return new Frequency<>(value, count.estimate(), count.lower(), count.upper());
    }
}
