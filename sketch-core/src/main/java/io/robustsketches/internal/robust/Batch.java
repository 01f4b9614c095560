package io.robustsketches.internal.robust;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.rows.CountList;
import java.util.Map;

/**
 * The rows between two answers of a monitor: exact counts, sketches that workers built, or both.
 *
 * @param origin 0 without sketches. Else it differs for each state of the monitor, and gives fresh sketches their salts
 * @param sketches by the salts of their {@link SketchSlot}s
 * @param sketchedRows the total weight that the sketches hold
 */
public record Batch(CountList counts, long origin, Map<Long, Sketch> sketches, long sketchedRows) {
    public static Batch of(CountList counts) {
        return new Batch(counts, 0, Map.of(), 0);
    }

    /** The same sketches, with the counts that a monitor had before its framework started. */
    Batch after(ExactStatistic earlier) {
        return new Batch(earlier.table().sorted(), origin, sketches, sketchedRows);
    }

    /** For streams without deletions. */
    long rows() {
        long[] rows = {sketchedRows};
        counts.forEach((fingerprint, weight) -> rows[0] += weight);
        return rows[0];
    }

    void addTo(Sketch target, long salt) {
        counts.addTo(target, 0);
        addSketchTo(target, salt);
    }

    void addSketchTo(Sketch target, long salt) {
        Sketch own = sketches.get(salt);
        if (own != null) {
            Cancellation.check();
            target.merge(own);
        }
    }
}
