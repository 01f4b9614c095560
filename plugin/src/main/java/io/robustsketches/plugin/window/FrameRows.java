package io.robustsketches.plugin.window;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Arguments;
import io.robustsketches.plugin.signature.Constants;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads and checks the rows of a window function's arguments. */
@SuppressWarnings("EnumOrdinal") // Constants takes an argument by its ordinal.
final class FrameRows {
    private static final Position NOWHERE = new Position(0, 0);

    private static final FrameRow NULL_ROW = new FrameRow(ProfileKind.NULL_FINGERPRINT, Slices.EMPTY_SLICE, 1, NOWHERE);

    private final Overload overload;
    private final Constants constants = new Constants();
    private final ValueEncoder encoder;
    private final Spec spec;

    private final boolean weighted;
    private final boolean positioned;
    private final boolean hasSeed;
    /** One for each end of the frame, by when they were started. */
    private @Nullable ReadAhead newer;

    private @Nullable ReadAhead older;
    private @Nullable RowBatch pending;
    private int rowsAlone;
    private Consumer<RowBatch> onReadAhead = unused -> {};

    /** Takes the constants from one row. */
    FrameRows(Overload overload, WindowColumns columns, int row) {
        this.overload = overload;
        this.encoder = new ValueEncoder(columns.type(0));
        this.weighted = overload.has(Argument.WEIGHT);
        this.positioned = overload.has(Argument.POSITION);
        checkConstants(columns, row);
        Arguments arguments = constants.take(overload);
        this.hasSeed = overload.has(Argument.SEED);
        this.spec =
                new Spec(arguments.kind(), encoder.valueType(), arguments.key().orElseGet(QueryKeys::shared));
    }

    /** Sets the listener for the fingerprints that are about to enter or leave the frame. */
    void onReadAhead(Consumer<RowBatch> listener) {
        onReadAhead = listener;
    }

    Spec spec() {
        return spec;
    }

    ValueEncoder encoder() {
        return encoder;
    }

    boolean hasSeed() {
        return hasSeed;
    }

    void checkConstants(WindowColumns columns, int row) {
        List<Argument> arguments = overload.arguments();
        for (int channel = weighted || positioned ? 2 : 1; channel <= arguments.size(); channel++) {
            Argument argument = arguments.get(channel - 1);
            if (constants.set(argument.ordinal(), columns.block(channel, row), columns.indexInBlock())) {
                throw Argument.variesError(argument.sqlName());
            }
        }
    }

    /** Null for a row that is skipped. */
    @Nullable
    FrameRow read(WindowColumns columns, int row) {
        long weight = 1;
        Position position = NOWHERE;
        if (weighted || positioned) {
            ValueBlock block = columns.block(1, row);
            int index = columns.indexInBlock();
            if (block.isNull(index)) {
                return null;
            }
            if (weighted) {
                weight = ((LongArrayBlock) block).getLong(index);
            } else {
                position = new Position(overload.position().ticks(block, index), PositionType.picos(block, index));
            }
        }
        if (weight == 0) {
            return null;
        }
        ReadAhead ahead = readAhead(columns, row);
        if (ahead != null) {
            return ahead.isNull(row) ? null : checked(ahead.fingerprint(row), Slices.EMPTY_SLICE, weight, position);
        }
        ValueBlock values = columns.block(0, row);
        if (values.isNull(columns.indexInBlock())) {
            return overload.aggregate().countsNulls() ? NULL_ROW : null;
        }
        Slice value = encoder.encode(values, columns.indexInBlock());
        long fingerprint = spec.key().fingerprint(value.byteArray(), value.byteArrayOffset(), value.length());
        return checked(fingerprint, value, weight, position);
    }

    /**
     * Adds a range of rows to a summary, or to a new one if there is none yet.
     *
     * @param room is given the summary's size after each batch
     * @return null while there are no rows
     */
    @Nullable
    Summary addTo(@Nullable Summary target, WindowColumns columns, int start, int end, LongConsumer room) {
        RowBatch batch = pending == null ? spec.newBatch() : pending;
        pending = batch;
        long nulls = 0;
        for (int row = start; row <= end; row++) {
            if (overload.aggregate().countsNulls() && columns.block(0, row).isNull(columns.indexInBlock())) {
                nulls++;
            } else {
                addTo(batch, columns, row);
            }
            if (batch.isFull() || (row == end && batch.size() > 0)) {
                target = target == null ? spec.newSummary() : target;
                drain(batch, target, room);
            }
        }
        if (nulls > 0) {
            target = target == null ? spec.newSummary() : target;
            target.add(ProfileKind.nulls(nulls));
        }
        return target;
    }

    /** Moves a batch's rows into a summary, and asks for room for its new size. */
    static void drain(RowBatch batch, Summary target, LongConsumer room) {
        Metered.change(() -> target.drain(batch));
        room.accept(target.heapBytes());
    }

    /** Adds a row to a batch, unless it is skipped. */
    private void addTo(RowBatch batch, WindowColumns columns, int number) {
        FrameRow row = read(columns, number);
        if (row == null) {
            return;
        }
        if (weighted) {
            batch.setWeight(batch.size(), row.weight());
        } else if (positioned) {
            batch.setPosition(
                    batch.size(), row.position().ticks(), row.position().picos());
        }
        ValueBlock values = columns.block(0, number);
        encoder.addTo(batch, values, columns.indexInBlock());
    }

    private FrameRow checked(long fingerprint, Slice value, long weight, Position position) {
        spec.kind().checkWeight(weight);
        return new FrameRow(fingerprint, value, weight, position);
    }

    /** Null if the row is better read alone, as it is where its value is needed. */
    private @Nullable ReadAhead readAhead(WindowColumns columns, int row) {
        if (newer != null && newer.holds(row)) {
            return newer;
        }
        if (older != null && older.holds(row)) {
            return older;
        }
        return overload.aggregate().result() != Result.NUMBER || !columns.isPartition() ? null : refill(columns, row);
    }

    /**
     * Rows are read ahead only after a batch of them has been read one by one. Otherwise each short frame would pay for
     * a whole batch.
     */
    private @Nullable ReadAhead refill(WindowColumns partition, int row) {
        ReadAhead next = newer != null && newer.isFollowedBy(row) ? newer : older;
        if (next == null || !next.isFollowedBy(row)) {
            if (++rowsAlone < RowBatch.CAPACITY) {
                return null;
            }
            rowsAlone = 0;
            next = older == null ? new ReadAhead(spec, encoder) : older;
            older = newer;
            newer = next;
        }
        next.fill(partition, row);
        onReadAhead.accept(next.batch());
        return next;
    }
}
