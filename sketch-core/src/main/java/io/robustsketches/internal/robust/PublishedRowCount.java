package io.robustsketches.internal.robust;

import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.CountList;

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
    public void append(CountList batch) {
        batch.forEach(this::add);
    }

    @Override
    public double published() {
        return (double) rows;
    }

    @Override
    public void write(ByteWriter out) {
        out.writeUnsigned(rows);
    }
}
