package io.robustsketches.internal.heavy;

import java.util.Arrays;
import java.util.Comparator;

/** An encoded value and its estimated count, or the change of that. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record HeavyHitter(byte[] value, long count) {
    public static final Comparator<HeavyHitter> LARGEST_FIRST = Comparator.comparingLong(
                    (HeavyHitter hitter) -> -Math.abs(hitter.count()))
            .thenComparing(HeavyHitter::value, Arrays::compareUnsigned);

    /** An estimate is reported from this part of threshold × L2 up: midway between what must and what must not be. */
    public static final double REPORTED = 0.75;

    /** Threshold × L2, a hair lower, so that rounding never drops a count that sits exactly on it. */
    public static double cutoff(double threshold, double secondMoment) {
        return threshold * Math.sqrt(secondMoment) * (1 - 0x1p-48);
    }
}
