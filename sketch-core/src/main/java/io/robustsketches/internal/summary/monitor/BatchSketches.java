package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.Batch;
import io.robustsketches.internal.robust.RangeSketch;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.robust.SketchSlot;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.Run;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** The sketches of a batch that has too many values for exact counts: one for each slot, and for heavy hitters each range. */
record BatchSketches(List<SketchSlot> slots, List<Sketch> sketches, List<RangeSketch> ranges) {
    /** Each sketch takes this many rows at a time, so that both stay in the processor's cache. */
    private static final int CHUNK_ROWS = 1 << 15;

    static BatchSketches empty(BatchKind kind, RobustPlan plan, Key key) {
        List<SketchSlot> slots = slots(kind, plan, key);
        OptionalDouble threshold = kind.monitor().listThreshold();
        kind.monitor().checkNew();
        return new BatchSketches(
                slots,
                slots.stream()
                        .map(slot -> plan.statistic().create(slot.width(), slot.salt()))
                        .toList(),
                threshold.isEmpty()
                        ? List.of()
                        : RangeSketch.forBatch(kind.rangeBatch(), threshold.getAsDouble(), key));
    }

    static BatchSketches read(ByteReader in, BatchKind kind, RobustPlan plan, Key key) {
        List<SketchSlot> slots = slots(kind, plan, key);
        OptionalDouble threshold = kind.monitor().listThreshold();
        kind.monitor().checkNew();
        return new BatchSketches(
                slots,
                slots.stream()
                        .map(slot -> plan.statistic().read(slot.width(), slot.salt(), in))
                        .toList(),
                threshold.isEmpty()
                        ? List.of()
                        : RangeSketch.readForBatch(in, kind.rangeBatch(), threshold.getAsDouble(), key));
    }

    private static List<SketchSlot> slots(BatchKind kind, RobustPlan plan, Key key) {
        return kind.slots().isEmpty() ? plan.firstBatchSlots(key, kind.origin()) : kind.slots();
    }

    /** Takes the fingerprints that the monitor's framework uses. */
    void add(Run run) {
        for (int from = run.from(); from < run.to(); from += CHUNK_ROWS) {
            Run chunk = run.part(from, Math.min(run.to(), from + CHUNK_ROWS));
            for (Sketch sketch : sketches) {
                Cancellation.check();
                sketch.addAll(chunk);
            }
        }
    }

    void merge(BatchSketches other) {
        for (int index = 0; index < sketches.size(); index++) {
            sketches.get(index).merge(other.sketches.get(index));
        }
        for (int index = 0; index < ranges.size(); index++) {
            ranges.get(index).merge(other.ranges.get(index));
        }
    }

    Batch toBatch(long origin, long rows) {
        Map<Long, Sketch> bySalt = new HashMap<>();
        for (int index = 0; index < slots.size(); index++) {
            bySalt.put(slots.get(index).salt(), sketches.get(index));
        }
        return new Batch(new CountList(0), origin, bySalt, rows);
    }

    long heapBytes() {
        return sketches.stream().mapToLong(Sketch::heapBytes).sum()
                + ranges.stream().mapToLong(RangeSketch::heapBytes).sum();
    }

    void write(ByteWriter out) {
        sketches.forEach(sketch -> sketch.write(out));
        ranges.forEach(range -> range.write(out));
    }
}
