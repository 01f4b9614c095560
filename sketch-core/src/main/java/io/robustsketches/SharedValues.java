package io.robustsketches;

/** The number of distinct values in both of two streams. The bounds hold 99 times in 100, and are equal when it is exact. */
public record SharedValues(double estimate, double lower, double upper) {}
