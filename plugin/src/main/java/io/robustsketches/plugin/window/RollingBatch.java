package io.robustsketches.plugin.window;

import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.BatchSpecs;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.WindowIndex;
import org.jspecify.annotations.Nullable;

/** {@code sketch_batch} and its weighted form over a frame. */
public class RollingBatch extends RollingUnion {
    private static final int MONITOR = 0;
    private static final int VALUE = 1;
    private static final int WEIGHT = 2;

    private final boolean weighted;

    /** Null until the first value. */
    private @Nullable Reader reader;

    private record Reader(Spec spec, ValueEncoder encoder, RowBatch batch) {}

    protected RollingBatch(boolean weighted) {
        this.weighted = weighted;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A scalar subquery has its monitor in one place for all rows of a page.
    @Nullable
    Summary addNewRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        WindowColumns columns = new WindowColumns(rows);
        ValueBlock checkedBlock = null;
        int checkedIndex = 0;
        for (int row = start; row <= end; row++) {
            ValueBlock monitors = columns.block(MONITOR, row);
            int index = columns.indexInBlock();
            if ((monitors != checkedBlock || index != checkedIndex) && weight(rows, row) != 0) {
                checkMonitor(columns, monitors, index);
                checkedBlock = monitors;
                checkedIndex = index;
            }
        }
        return addRows(target, rows, start, end);
    }

    private void checkMonitor(WindowColumns columns, ValueBlock monitors, int index) {
        if (reader == null) {
            ValueEncoder encoder = new ValueEncoder(columns.type(VALUE));
            Spec spec = BatchSpecs.of(monitors, index, encoder.valueType());
            reader = new Reader(spec, encoder, spec.newBatch());
        } else if (!reader.spec()
                .equals(BatchSpecs.of(monitors, index, reader.encoder().valueType()))) {
            throw Argument.variesError("monitor");
        }
    }

    /** 0 for a row that is skipped. */
    private long weight(WindowIndex rows, int row) {
        if (rows.isNull(VALUE, row) || (weighted && rows.isNull(WEIGHT, row))) {
            return 0;
        }
        return weighted ? rows.getLong(WEIGHT, row) : 1;
    }

    @Override
    @Nullable
    Summary addRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        if (reader == null) {
            return target;
        }
        WindowColumns columns = new WindowColumns(rows);
        RowBatch batch = reader.batch();
        for (int row = start; row <= end; row++) {
            long weight = weight(rows, row);
            if (weight != 0) {
                reader.spec().kind().checkWeight(weight);
                batch.setWeight(batch.size(), weight);
                ValueBlock values = columns.block(VALUE, row);
                reader.encoder().addTo(batch, values, columns.indexInBlock());
            }
            if (batch.isFull() || (row == end && batch.size() > 0)) {
                target = target == null ? reader.spec().newSummary() : target;
                FrameRows.drain(batch, target, this::hold);
            }
        }
        return target;
    }

    @Override
    long rowsWorth(long heapBytes) {
        return heapBytes / RollingBuilder.BYTES_PER_ROW;
    }

    @Override
    RollingUnion empty() {
        RollingBatch copy = new RollingBatch(weighted);
        copy.reader = reader;
        return copy;
    }
}
