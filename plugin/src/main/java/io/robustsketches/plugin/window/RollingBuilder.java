package io.robustsketches.plugin.window;

import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.signature.Overload;
import io.trino.spi.function.WindowIndex;
import org.jspecify.annotations.Nullable;

/** A sketch builder over a frame. */
public class RollingBuilder extends RollingUnion {
    /** Reading a row takes about as long as writing this much of a summary. */
    static final int BYTES_PER_ROW = 32;

    private final int overload;
    /** Null until the first value. */
    private @Nullable FrameRows reader;

    protected RollingBuilder(int overload) {
        this.overload = overload;
    }

    @Override
    @Nullable
    Summary addNewRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        WindowColumns columns = new WindowColumns(rows);
        for (int row = start; row <= end; row++) {
            if (!rows.isNull(0, row)) {
                reader = reader == null ? new FrameRows(Overload.ALL.get(overload), columns, row) : reader;
                reader.checkConstants(columns, row);
            }
        }
        return addRows(target, rows, start, end);
    }

    @Override
    @Nullable
    Summary addRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        return reader == null ? target : reader.addTo(target, new WindowColumns(rows), start, end, this::hold);
    }

    @Override
    long rowsWorth(long heapBytes) {
        return heapBytes / BYTES_PER_ROW;
    }

    @Override
    RollingUnion empty() {
        RollingBuilder copy = new RollingBuilder(overload);
        copy.reader = reader;
        return copy;
    }
}
