package io.robustsketches.internal.robust;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.ExactCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Key;

/** The sizes of one robust algorithm, known before anything is allocated. */
public interface RobustPlan {
    Statistic statistic();

    /** The total width of all sketches that are alive at once. */
    double cells();

    default double heapBytes() {
        return cells() * statistic().heapBytesPerCell();
    }

    default void checkFits(String advice) {
        Limits.checkHeap(heapBytes(), advice);
        if (cells() * statistic().storedBytesPerCell() > Limits.STORED_BYTES) {
            throw Limits.tooLargeToStore(advice);
        }
    }

    /** How many distinct values a monitor counts exactly. Stored, that many are about as large as the framework. */
    default int monitorKeys() {
        return (int) Math.min(Limits.EXACT_KEYS, heapBytes() / 48);
    }

    /** Whether the sketches were made narrower than flat data needs, so that exact counts should last while they fit. */
    default boolean isCapped() {
        return false;
    }

    /** Takes over from exact counts. */
    RobustFramework start(ExactCounts counts, Key key);

    RobustFramework read(ByteReader in, Key key);
}
