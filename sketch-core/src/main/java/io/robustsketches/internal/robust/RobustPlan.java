package io.robustsketches.internal.robust;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import java.util.List;

/** The sizes of one robust algorithm, known before anything is allocated. */
public interface RobustPlan {
    Statistic statistic();

    /** How many sketches are alive at once. */
    int sketches();

    /** As {@link RobustFramework#coarsen} does to each sketch. */
    default void coarsen(Sketch sketch, long nonce) {}

    /**
     * What the framework would store in if it took over from these counts, by one sketch of the mean width. That errs on the
     * high side: bytes grow ever more slowly with the width.
     */
    default double storedBytes(CountTable counts, Key key) {
        Sketch sample = statistic().create(Statistic.toWidth(cells() / sketches()), key.derive(Long.MAX_VALUE));
        counts.addTo(sample);
        coarsen(sample, 0);
        ByteWriter out = new ByteWriter(Limits.STORED_BYTES, () -> "raise epsilon");
        sample.write(out);
        return (double) sketches() * (out.size() + 3 * Double.BYTES);
    }

    /** The total width of all sketches that are alive at once. */
    double cells();

    default double heapBytes() {
        return cells() * statistic().heapBytesPerCell();
    }

    default boolean fits() {
        return heapBytes() <= Limits.HEAP_BYTES && cells() * statistic().storedBytesPerCell() <= Limits.STORED_BYTES;
    }

    default void checkFits(String advice) {
        Limits.checkHeap(heapBytes(), advice);
        if (!fits()) {
            throw Limits.tooLargeToStore(advice);
        }
    }

    default boolean takesDeletions() {
        return false;
    }

    /** How many distinct values a monitor counts exactly before it even compares sizes. */
    default int monitorExactValues() {
        return (int) Math.min(Limits.EXACT_VALUES, heapBytes() / 48);
    }

    /** Whether the sketches were made narrower than flat data needs, so that exact counts should last while they fit. */
    default boolean isCapped() {
        return false;
    }

    /** Takes over from exact counts. */
    RobustFramework start(ExactStatistic counts, Key key);

    /** The sketches that a batch must bring to a monitor that still counts exactly. */
    List<SketchSlot> firstBatchSlots(Key key, long origin);

    /** Takes over from exact counts and a batch with those sketches. */
    RobustFramework start(Batch countsAndSketches, Key key);

    RobustFramework read(ByteReader in, Key key);
}
