package io.robustsketches;

/**
 * The number of distinct values that several streams share. The bounds hold 99 times in 100, and are equal when it is
 * exact.
 *
 * <pre>{@code
 * double retained = firstWeek.overlap(secondWeek).estimate() / firstWeek.estimate();
 * }</pre>
 *
 * @param estimate the estimated number
 * @param lower the least that it can be
 * @param upper the most that it can be
 */
public record SharedValues(double estimate, double lower, double upper) {}
