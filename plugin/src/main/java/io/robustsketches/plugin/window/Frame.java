package io.robustsketches.plugin.window;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;

import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Overload;
import io.trino.spi.TrinoException;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.WindowAccumulator;
import io.trino.spi.function.WindowIndex;
import org.jspecify.annotations.Nullable;

/** The window accumulator of every function that gives an answer. It checks the constants, and picks how rows are held. */
public class Frame implements WindowAccumulator {
    static final String ADVICE = "Use smaller partitions or frames, or merge sketches of each day with sketch_merge";

    private static final int OWN_BYTES = 512;

    private final Overload overload;
    private final FrameExtent extent = new FrameExtent();

    /** Null until the first value: Trino makes an accumulator for every short frame, so an empty one must be cheap. */
    private @Nullable FrameRows rows;

    /** From the first value on, one of the two is there. */
    private @Nullable PartitionFrame ofPartition;

    private @Nullable LoggedFrame logged;

    protected Frame(int overload) {
        this(Overload.ALL.get(overload));
    }

    private Frame(Overload overload) {
        this.overload = overload;
    }

    @Override
    public void addInput(WindowIndex index, int start, int end) {
        if (start <= end) {
            Errors.run(() -> add(index, start, end));
        }
    }

    private void add(WindowIndex index, int start, int end) {
        WindowColumns columns = ofPartition == null ? new WindowColumns(index) : ofPartition.columns();
        if (columns.isPartition()) {
            extent.add(start, end);
        }
        for (int number = start; number <= end; number++) {
            if (!index.isNull(0, number) || overload.aggregate().countsNulls()) {
                (rows == null ? open(columns, number) : rows).checkConstants(columns, number);
            }
        }
        if (ofPartition != null) {
            ofPartition.change(start, end, 1);
        } else if (logged != null) {
            logged.add(columns, start, end);
        }
    }

    private FrameRows open(WindowColumns columns, int firstValue) {
        FrameRows opened = new FrameRows(overload, columns, firstValue);
        rows = opened;
        if (columns.isPartition()) {
            ofPartition = new PartitionFrame(
                    opened, columns, extent, overload.aggregate().result());
        } else {
            logged = new LoggedFrame(opened, columns);
        }
        return opened;
    }

    /** Trino removes rows only where the index is a whole partition. */
    @Override
    public boolean removeInput(WindowIndex index, int start, int end) {
        if (start <= end) {
            extent.remove(start, end);
            PartitionFrame frame = ofPartition;
            if (frame != null) {
                Errors.run(() -> frame.change(start, end, -1));
            }
        }
        return logged == null;
    }

    @Override
    public void output(BlockBuilder out) {
        if (ofPartition != null) {
            ofPartition.output(out);
        } else if (logged != null) {
            logged.output(out);
        } else {
            overload.aggregate().result().writeEmpty(out);
        }
    }

    /** Only {@code MATCH_RECOGNIZE} copies a frame that has rows. */
    @Override
    public WindowAccumulator copy() {
        if (ofPartition != null) {
            throw new TrinoException(NOT_SUPPORTED, "A frame over a whole partition cannot be copied");
        }
        Frame copy = new Frame(overload);
        copy.rows = rows;
        copy.logged = logged == null ? null : logged.copy();
        return copy;
    }

    /** The rows are charged to the process's budget. */
    @Override
    public long getEstimatedSize() {
        return OWN_BYTES;
    }
}
