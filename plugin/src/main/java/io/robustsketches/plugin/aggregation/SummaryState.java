package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Constants;
import io.robustsketches.plugin.signature.Overload;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import io.trino.spi.function.AccumulatorStateSerializer;
import io.trino.spi.function.GroupedAccumulatorState;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The state of one aggregate in one operator: a summary for each group, and the rows that wait to be fingerprinted
 * together. A global aggregate is group 0 of the same class, which keeps every call on the row's path monomorphic.
 */
@AccumulatorStateMetadata(
        stateFactoryClass = SummaryState.Factory.class,
        stateSerializerClass = SummaryState.Serializer.class)
public final class SummaryState implements GroupedAccumulatorState {
    private final Groups groups = new Groups();
    private int group;
    /** Null until the first row, so that a state which only merges stays small. */
    private @Nullable Intake intake;

    private final Constants constants = new Constants();
    private final boolean grouped;
    /** What Trino last deserialised into this scratch state. */
    private @Nullable Slice incoming;

    private SummaryState(boolean grouped) {
        this.grouped = grouped;
        RowBudget.startRow();
    }

    void setConstant(int argument, ValueBlock block, int index) {
        constants.set(argument, block, index);
    }

    /** Checks the constants if they are new. */
    void bind(int overload, Type type) {
        if (constants.hasChanged()) {
            rebind(Overload.ALL.get(overload), type);
        }
    }

    private void rebind(Overload overload, Type type) {
        Intake current = intake == null ? new Intake(overload, type, groups, grouped) : intake;
        intake = current;
        Errors.run(() -> current.bind(constants));
    }

    void add(ValueBlock value, int index) {
        requireNonNull(intake).add(group, value, index);
    }

    void addWeighted(ValueBlock value, int index, ValueBlock weight, int weightIndex) {
        requireNonNull(intake).addWeighted(group, value, index, weight, weightIndex);
    }

    void addAt(ValueBlock value, int index, ValueBlock position, int positionIndex) {
        requireNonNull(intake).addAt(group, value, index, position, positionIndex);
    }

    /** Merges a partial state of the same call, which can differ only if a constant varied. */
    void combine(SummaryState other) {
        flush();
        Errors.run(() -> other.partial(groups).ifPresent(summary -> {
            groups.checkConstant(group, summary.spec());
            groups.merge(group, summary);
        }));
    }

    /** Merges a partial state of {@code sketch_merge}. */
    void combineSketches(SummaryState other) {
        Errors.run(() -> other.partial(groups).ifPresent(summary -> groups.merge(group, summary)));
    }

    void addSketch(Slice sketch) {
        Errors.run(() -> groups.merge(group, groups.read(sketch)));
    }

    /** A summary that the receiver may keep. */
    private Optional<Summary> partial(Groups receiver) {
        Optional<Slice> bytes = Optional.ofNullable(incoming)
                .or(() -> summary().map(own -> Slices.wrappedBuffer(own.toPartialBytes())));
        return bytes.map(receiver::read);
    }

    /** The current group's summary, unless it has no rows. */
    Optional<Summary> summary() {
        flush();
        return Optional.ofNullable(groups.get(group));
    }

    void chargeToRow(int bytes) {
        RowBudget.charge(this, group, bytes);
    }

    Groups groups() {
        return groups;
    }

    private void flush() {
        if (intake != null) {
            intake.flush();
        }
    }

    @Override
    public void setGroupId(int groupId) {
        group = groupId;
    }

    @Override
    public void ensureCapacity(int size) {
        groups.ensureCapacity(size);
    }

    @Override
    public long getEstimatedSize() {
        return 320 + groups.heapBytes() + (intake == null ? 0 : intake.heapBytes());
    }

    /** Trino shares one factory between queries, so it holds nothing. */
    public static final class Factory implements AccumulatorStateFactory<SummaryState> {
        @Override
        public SummaryState createSingleState() {
            return new SummaryState(false);
        }

        @Override
        public SummaryState createGroupedState() {
            return new SummaryState(true);
        }
    }

    /** Partial states travel in the stored format. */
    public static final class Serializer implements AccumulatorStateSerializer<SummaryState> {
        @Override
        public Type getSerializedType() {
            return VarbinaryType.VARBINARY;
        }

        @Override
        public void serialize(SummaryState state, BlockBuilder out) {
            Outputs.bytes(state, Summary::toPartialBytes, out);
        }

        @Override
        public void deserialize(Block block, int index, SummaryState state) {
            state.incoming = block.isNull(index) ? null : VarbinaryType.VARBINARY.getSlice(block, index);
        }
    }
}
