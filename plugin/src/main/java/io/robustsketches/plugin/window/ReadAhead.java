package io.robustsketches.plugin.window;

import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.ValueBlock;

/**
 * The fingerprints of a stretch of a partition's rows, for one moving end of a frame. Hashed together, they take a fraction
 * of the time that each takes alone.
 */
final class ReadAhead {
    private final RowBatch batch;
    private final ValueEncoder encoder;
    /** For each row, its place in the batch, or -1 if its value is NULL. */
    private final int[] places = new int[RowBatch.CAPACITY];

    private int first;
    private int end;

    ReadAhead(Spec spec, ValueEncoder encoder) {
        this.batch = new RowBatch(spec.key(), spec.valueType(), false, false);
        this.encoder = encoder;
    }

    boolean holds(int row) {
        return row >= first && row < end;
    }

    /** Whether a row is the first after these, or only skipped rows are in between. */
    boolean isFollowedBy(int row) {
        return row >= end && row - end < RowBatch.CAPACITY;
    }

    void fill(WindowColumns partition, int from) {
        first = from;
        end = Math.min(partition.size(), from + RowBatch.CAPACITY);
        batch.clear();
        for (int row = first; row < end; row++) {
            ValueBlock values = partition.block(0, row);
            boolean isNull = values.isNull(partition.indexInBlock());
            places[row - first] = isNull ? -1 : batch.size();
            if (!isNull) {
                encoder.addTo(batch, values, partition.indexInBlock());
            }
        }
        batch.fingerprint();
    }

    RowBatch batch() {
        return batch;
    }

    boolean isNull(int row) {
        return places[row - first] < 0;
    }

    long fingerprint(int row) {
        return batch.fingerprints()[places[row - first]];
    }
}
