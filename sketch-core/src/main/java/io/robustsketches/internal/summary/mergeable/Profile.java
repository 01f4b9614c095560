package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.heavy.RankedValue;
import java.util.List;

/**
 * What {@code robust_profile} tells of a column. Only the first two fields count NULLs.
 *
 * @param othersAtMost a bound on the count of every value that is not in {@code top}
 */
public record Profile(
        long rows,
        long nulls,
        long distinctValues,
        double entropy,
        double selfJoinSize,
        List<RankedValue> top,
        long othersAtMost,
        boolean isExact) {
    public static final Profile EMPTY = new Profile(0, 0, 0, 0, 0, List.of(), 0, true);
}
