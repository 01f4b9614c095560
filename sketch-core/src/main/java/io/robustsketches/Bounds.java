package io.robustsketches;

/** A range that holds the true value 99 times in 100. Its ends are equal when the answer is exact. */
public record Bounds(double lower, double upper) {}
