package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.signature.Constants;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.type.Type;
import org.jspecify.annotations.Nullable;

/** Collects rows that share their constants into a batch, and hands each run of one group to its summary. */
final class Intake {
    private static final RowBatch NO_BATCH = new RowBatch(Key.random(), ValueType.UNKNOWN, false, false);

    private final Overload overload;
    private final ValueEncoder encoder;
    private final Groups groups;
    private final Key defaultKey = QueryKeys.shared();
    private RowBatch batch = NO_BATCH;
    private final int[] groupOfRow;
    private @Nullable Spec spec;

    Intake(Overload overload, Type type, Groups groups, boolean grouped) {
        this.overload = overload;
        this.encoder = new ValueEncoder(type);
        this.groups = groups;
        this.groupOfRow = new int[grouped ? RowBatch.CAPACITY : 0];
    }

    void bind(Constants constants) {
        flush();
        Kind kind = constants.kind(overload);
        Key key = constants.key().orElse(defaultKey);
        if (spec == null) {
            batch = kind.newBatch(key, encoder.valueType());
        }
        spec = groups.specs().get(kind, encoder.valueType(), key);
        batch.setKey(key);
    }

    void add(int group, ValueBlock value, int index) {
        if (groupOfRow.length > 0) {
            groupOfRow[batch.size()] = group;
        }
        encoder.addTo(batch, value, index);
        if (batch.isFull()) {
            flush();
        }
    }

    void addWeighted(int group, ValueBlock value, int index, ValueBlock weights, int weightIndex) {
        long weight = weights.isNull(weightIndex) ? 0 : ((LongArrayBlock) weights).getLong(weightIndex);
        if (weight < 0) {
            Errors.run(() -> requireNonNull(spec).kind().checkWeight(weight));
        }
        if (weight != 0) {
            batch.setWeight(weight);
            add(group, value, index);
        }
    }

    void addAt(int group, ValueBlock value, int index, ValueBlock position, int positionIndex) {
        if (!position.isNull(positionIndex)) {
            batch.setPosition(
                    overload.position().ticks(position, positionIndex), PositionType.picos(position, positionIndex));
            add(group, value, index);
        }
    }

    void flush() {
        if (batch.size() > 0) {
            Errors.run(this::distribute);
        }
    }

    private void distribute() {
        Spec current = requireNonNull(spec);
        int size = batch.size();
        batch.fingerprint();
        if (groupOfRow.length == 0) {
            groups.add(0, current, batch, 0, size);
        } else {
            int from = 0;
            for (int row = 1; row <= size; row++) {
                if (row == size || groupOfRow[row] != groupOfRow[from]) {
                    groups.add(groupOfRow[from], current, batch, from, row);
                    from = row;
                }
            }
        }
        batch.clear();
    }

    long heapBytes() {
        return 96 + batch.heapBytes() + encoder.heapBytes() + (long) Integer.BYTES * groupOfRow.length;
    }
}
