package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** An encoded value, and its count. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record RankedValue(byte[] value, BoundedCount count) {
    /** Ties go by the values' bytes, so that they fall the same way under any key. */
    public static final Comparator<RankedValue> LARGEST_FIRST = Comparator.comparingLong(
                    (RankedValue ranked) -> -ranked.count().estimate())
            .thenComparing(RankedValue::value, Arrays::compareUnsigned);

    public static final int MAX_K = 10_000;

    public static int checkK(long k) {
        if (k < 1 || k > MAX_K) {
            throw new SketchException("k must be from 1 to 10,000, but is " + k);
        }
        return (int) k;
    }

    public static List<RankedValue> top(Stream<RankedValue> values, int k) {
        return values.sorted(LARGEST_FIRST).limit(k).toList();
    }
}
