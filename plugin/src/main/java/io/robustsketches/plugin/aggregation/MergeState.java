package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.GroupedSummaries;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.SpecInterner;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.plugin.Errors;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import io.trino.spi.function.AccumulatorStateSerializer;
import io.trino.spi.function.GroupedAccumulatorState;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The state of {@code sketch_merge} in one operator. Its partial states are stored sketches, as its inputs are. */
@AccumulatorStateMetadata(
        stateFactoryClass = MergeState.Factory.class,
        stateSerializerClass = MergeState.Serializer.class)
public final class MergeState implements GroupedAccumulatorState {
    private final SpecInterner specs = new SpecInterner();
    private final GroupedSummaries groups = new GroupedSummaries(Spec::checkMergeable);
    private int group;
    /** What Trino last deserialised into this scratch state. */
    private @Nullable Slice incoming;

    private MergeState() {
        RowBudget.startRow();
    }

    void add(Slice sketch) {
        Errors.run(() ->
                groups.merge(group, StateParser.read(sketch.getBytes(), specs).asSummary()));
    }

    void combine(MergeState other) {
        if (other.incoming == null) {
            other.write(bytes -> add(Slices.wrappedBuffer(bytes)), () -> {});
        } else {
            add(other.incoming);
        }
    }

    void output(BlockBuilder out) {
        write(bytes -> RowBudget.write(this, group, bytes, out), out::appendNull);
    }

    private void write(Consumer<byte[]> union, Runnable ifEmpty) {
        if (groups.spec(group) == null) {
            ifEmpty.run();
        } else {
            Errors.run(() -> groups.read(group, summary -> union.accept(summary.toBytes())));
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
        return 200 + groups.heapBytes() + specs.heapBytes();
    }

    /** Trino shares one factory between queries, so it holds nothing. */
    public static final class Factory implements AccumulatorStateFactory<MergeState> {
        @Override
        public MergeState createSingleState() {
            return new MergeState();
        }

        @Override
        public MergeState createGroupedState() {
            return new MergeState();
        }
    }

    /** In the stored format. */
    public static final class Serializer implements AccumulatorStateSerializer<MergeState> {
        @Override
        public Type getSerializedType() {
            return VarbinaryType.VARBINARY;
        }

        @Override
        public void serialize(MergeState state, BlockBuilder out) {
            state.output(out);
        }

        @Override
        public void deserialize(Block block, int index, MergeState state) {
            state.incoming = block.isNull(index) ? null : VarbinaryType.VARBINARY.getSlice(block, index);
        }
    }
}
