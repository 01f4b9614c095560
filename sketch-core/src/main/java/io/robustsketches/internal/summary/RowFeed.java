package io.robustsketches.internal.summary;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.RowBatch;

/** Feeds encoded values to a summary, one row at a time. A refused row changes nothing. */
public final class RowFeed {
    private final Summary summary;
    private final RowBatch batch;
    private long totalWeight;

    public RowFeed(Spec spec) {
        this.summary = spec.newSummary();
        this.batch = spec.newBatch();
    }

    public Spec spec() {
        return summary.spec();
    }

    public void add(byte[] value, long weight) {
        spec().kind().checkWeight(weight);
        totalWeight = Limits.addMagnitude(totalWeight, weight);
        if (weight != 0) {
            batch.setWeight(batch.size(), weight);
            add(value);
        }
    }

    public void add(byte[] value, Position position) {
        batch.setPosition(batch.size(), position.ticks(), position.picos());
        add(value);
    }

    private void add(byte[] value) {
        if (spec().valueType().isWord()) {
            batch.addWord(Words.get(value, 0));
        } else {
            batch.addBytes(value, 0, value.length);
        }
        if (batch.isFull()) {
            summary();
        }
    }

    /** The summary of the rows so far. */
    public Summary summary() {
        summary.drain(batch);
        return summary;
    }
}
