package io.robustsketches.internal.robust;

import io.robustsketches.internal.format.ByteWriter;
import java.util.List;

/** F_1 without deletions. An exact count has no randomness to give away, so it needs no steps. */
final class PublishedRowCount implements RobustFramework {
    private long rows;

    PublishedRowCount(long rows) {
        this.rows = rows;
    }

    @Override
    public void add(long fingerprint, long weight) {
        rows += weight;
    }

    @Override
    public void append(Batch batch) {
        rows += batch.rows();
    }

    @Override
    public double published() {
        return (double) rows;
    }

    @Override
    public void write(ByteWriter out) {
        out.writeUnsigned(rows);
    }

    @Override
    public List<SketchSlot> batchSlots(long origin) {
        return List.of();
    }
}
