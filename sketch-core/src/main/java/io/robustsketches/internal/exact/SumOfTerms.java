package io.robustsketches.internal.exact;

/** A statistic as exact counts see it: a sum with one term for each value. */
public interface SumOfTerms {
    double term(long count);

    /** The statistic, from the sum of all terms. */
    double fromTerms(double sum, long rows);
}
