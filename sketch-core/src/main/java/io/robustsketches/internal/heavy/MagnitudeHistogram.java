package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.Counters;

/**
 * The distribution of the counters' magnitudes. The noise in one repetition's estimate of any value is distributed like a
 * counter drawn at random, so this gives error bounds and p-values. Bins are exact below 128, and 1/64 wide above.
 */
final class MagnitudeHistogram {
    private static final int MANTISSA_BITS = 6;
    static final int BINS = (Long.SIZE - MANTISSA_BITS + 1) << MANTISSA_BITS;

    /** The chance that each side's bound fails. It is well under 1/200, as the tail is itself measured from few counters. */
    private static final double RISK = 0.002;

    /** C(9, 5): the ways to choose the five repetitions that must all be off for the median of nine to be. */
    private static final double MAJORITIES = 126;

    /** Counts that were subtracted have absorbed a little of the noise. */
    private static final double SAFETY = 1.2;

    /** For each bin, the number of counters in it or above. */
    private final int[] atLeast = new int[BINS + 1];

    MagnitudeHistogram(Counters counters) {
        for (int index = 0; index < counters.length(); index++) {
            atLeast[bin(counters.get(index))]++;
        }
        for (int bin = BINS - 1; bin >= 0; bin--) {
            atLeast[bin] += atLeast[bin + 1];
        }
    }

    static int bin(long counter) {
        long magnitude = Math.abs(counter);
        int shift = Math.max(0, Long.SIZE - 1 - MANTISSA_BITS - Long.numberOfLeadingZeros(magnitude));
        return (shift << MANTISSA_BITS) + (int) (magnitude >>> shift);
    }

    /** The largest magnitude in a bin. */
    static long upperEdge(int bin) {
        int shift = Math.max(0, (bin >> MANTISSA_BITS) - 1);
        long edge = ((bin - ((long) shift << MANTISSA_BITS) + 1) << shift) - 1;
        return edge < 0 ? Long.MAX_VALUE : edge;
    }

    /** The share of the counters in one bin. */
    double share(int bin) {
        return (double) (atLeast[bin] - atLeast[bin + 1]) / atLeast[0];
    }

    /** The share of the counters in a bin or above. One is added, so that it is never 0. */
    double tail(int bin) {
        return (atLeast[bin] + 1.0) / (atLeast[0] + 1.0);
    }

    /** A bound on the one-sided error of the median of nine repetitions, by a union bound over so many values. */
    long errorBound(double values) {
        double repetitionRisk = Math.pow(RISK / (MAJORITIES * Math.max(1, values)), 1.0 / 5);
        int bin = 0;
        while (atLeast[bin + 1] >= 2 * repetitionRisk * atLeast[0]) {
            bin++;
        }
        return (long) Math.ceil(SAFETY * (double) upperEdge(bin));
    }
}
