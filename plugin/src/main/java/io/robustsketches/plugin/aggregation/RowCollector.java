package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import org.jspecify.annotations.Nullable;

/** Collects rows that share their constants into a batch, and hands it to their groups. */
final class RowCollector {
    private final PositionType positions;
    private final ValueEncoder encoder;
    private final boolean isBigint;
    private final AggregateState state;
    private RowBatch batch;
    private final int[] groupOfRow;
    private Spec spec;

    /** The rows that are not in the batch yet are all in this block. */
    private @Nullable ValueBlock block;

    private final int[] indexInBlock = new int[RowBatch.CAPACITY];

    /** All rows, in the batch or not. */
    private int size;

    /** The latest NULLs of a profile, which are all of one group. */
    private long nulls;

    private int groupOfNulls;

    RowCollector(PositionType positions, ValueEncoder encoder, Spec spec, AggregateState state, boolean grouped) {
        this.positions = positions;
        this.encoder = encoder;
        this.isBigint = encoder.isBigint();
        this.spec = spec;
        this.state = state;
        this.batch = spec.newBatch();

        this.groupOfRow = new int[grouped ? RowBatch.CAPACITY : 0];
    }

    /** For the rows that follow. */
    void bind(Spec next) {
        flush();
        if (next.kind().listsValues() == spec.kind().listsValues()) {
            batch.setKey(next.key());
        } else {
            batch = next.newBatch();
        }
        spec = next;
    }

    void add(int group, ValueBlock value, int index) {
        turnTo(value);
        note(group, value, index);
    }

    @SuppressWarnings("ReferenceEquality")
    private void turnTo(ValueBlock values) {
        if (!isBigint && values != block) {
            encode();
            block = values;
        }
    }

    /** Of any type but {@code bigint}, only the value's place is noted. That keeps this small enough to be inlined into Trino's loop. */
    private void note(int group, ValueBlock value, int index) {
        if (groupOfRow.length > 0) {
            groupOfRow[size] = group;
        }
        if (isBigint) {
            batch.addWord(((LongArrayBlock) value).getLong(index));
        } else {
            indexInBlock[size] = index;
        }
        if (++size == RowBatch.CAPACITY) {
            encode();
        }
    }

    /** Puts the noted rows into the batch, and hands that on whenever it is full. Long values can fill it early. */
    private void encode() {
        while (batch.size() < size || batch.isFull()) {
            if (batch.isFull()) {
                state.change(this::distribute);
            } else {
                encoder.addAll(batch, requireNonNull(block), indexInBlock, size);
            }
        }
    }

    /** Lets go of the last page. */
    void endPage() {
        encode();
        block = null;
    }

    void addWeighted(int group, ValueBlock value, int index, ValueBlock weights, int weightIndex) {
        long weight = weights.isNull(weightIndex) ? 0 : ((LongArrayBlock) weights).getLong(weightIndex);
        if (weight < 0) {
            Errors.run(() -> spec.kind().checkWeight(weight));
        }
        if (weight != 0) {
            turnTo(value);
            batch.setWeight(size, weight);
            note(group, value, index);
        }
    }

    void addAt(int group, ValueBlock value, int index, ValueBlock position, int positionIndex) {
        if (!position.isNull(positionIndex)) {
            turnTo(value);
            batch.setPosition(
                    size, positions.ticks(position, positionIndex), PositionType.picos(position, positionIndex));
            note(group, value, index);
        }
    }

    void addNull(int group) {
        if (group != groupOfNulls) {
            flushNulls();
            groupOfNulls = group;
        }
        nulls++;
    }

    private void flushNulls() {
        if (nulls > 0) {
            state.change(0, () -> state.groups().add(groupOfNulls, spec, ProfileKind.nulls(nulls)));
            nulls = 0;
        }
    }

    void flush() {
        flushNulls();
        encode();
        if (size > 0) {
            state.change(this::distribute);
        }
    }

    private void distribute() {
        batch.fingerprint();
        if (groupOfRow.length == 0) {
            state.groups().add(0, spec, batch, 0, batch.size());
        } else {
            state.groups().add(groupOfRow, spec, batch);
        }
        size -= batch.size();
        System.arraycopy(indexInBlock, batch.size(), indexInBlock, 0, size);
        if (groupOfRow.length > 0) {
            System.arraycopy(groupOfRow, batch.size(), groupOfRow, 0, size);
        }
        batch.clear();
    }

    long heapBytes() {
        return 96 + batch.heapBytes() + (long) Integer.BYTES * (groupOfRow.length + indexInBlock.length);
    }
}
