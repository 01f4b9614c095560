package io.robustsketches;

/**
 * A range that holds the true answer 99 times in 100.
 *
 * <pre>{@code
 * boolean isExact = sketch.bounds().lower() == sketch.bounds().upper();
 * }</pre>
 *
 * @param lower the least that the answer can be
 * @param upper the most that it can be
 */
public record Bounds(double lower, double upper) {}
