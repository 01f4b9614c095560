package io.robustsketches;

import java.util.Optional;

/**
 * A value whose share of the rows has changed.
 *
 * <pre>{@code
 * for (Trend<String> trend : lastMonth.trends(thisWeek, Values.VARCHAR)) {
 *     System.out.println(trend.value().orElse("?") + " " + (trend.actual() - trend.expected()));
 * }
 * }</pre>
 *
 * @param <T> the Java type of the value
 * @param value empty if neither sketch holds its bytes
 * @param expected its earlier count, scaled to the later number of rows
 * @param actual its later count
 */
public record Trend<T>(Optional<T> value, long expected, long actual) {}
