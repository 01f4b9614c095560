package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.GroupedSummaries;
import io.robustsketches.internal.summary.PartialStates;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Constants;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.block.VariableWidthBlock;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import io.trino.spi.function.AccumulatorStateSerializer;
import io.trino.spi.function.GroupedAccumulatorState;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import org.jspecify.annotations.Nullable;

/**
 * The state of one aggregate in one operator: a summary for each group, and the rows that wait to be fingerprinted
 * together. A global aggregate is group 0 of the same class, which keeps every call on the row's path monomorphic.
 */
@AccumulatorStateMetadata(
        stateFactoryClass = SummaryState.Factory.class,
        stateSerializerClass = SummaryState.Serializer.class)
public final class SummaryState implements GroupedAccumulatorState {
    private final boolean grouped;
    private final Constants constants = new Constants();
    private int group;
    /** Null until the first row or partial state, so that Trino's scratch states stay small. */
    private @Nullable Open open;
    /** Null until the first row, so that a state which only merges stays small. */
    private @Nullable RowCollector intake;

    private int capacity = 1;
    /** What Trino last deserialised into this scratch state. */
    private @Nullable VariableWidthBlock incoming;

    private int incomingIndex;

    /** What exists once the overload and the type of its values are known. */
    private final class Open implements PartialStates.Receiver {
        final Overload overload;
        final ValueEncoder encoder;
        final CallSpecs calls;
        final GroupedSummaries groups = new GroupedSummaries(SummaryState::checkConstant);
        final PartialStates partials = new PartialStates();
        final ByteWriter writer =
                new ByteWriter(Limits.STORED_BYTES, () -> spec().kind().advice());
        /** Of the partial state that is being read or written. */
        @Nullable
        Spec current;

        Open(Overload overload, Type type) {
            this.overload = overload;
            this.encoder = new ValueEncoder(type);
            this.calls = new CallSpecs(overload, encoder.valueType());
            groups.ensureCapacity(capacity);
        }

        Spec spec() {
            return requireNonNull(current);
        }

        @Override
        public void add(Run run) {
            groups.add(group, spec(), run);
        }

        @Override
        public void merge(Summary summary) {
            groups.merge(group, summary);
        }
    }

    private SummaryState(boolean grouped) {
        this.grouped = grouped;
        RowBudget.startRow();
    }

    private static void checkConstant(Spec first, Spec later) {
        if (!first.equals(later)) {
            throw Argument.variesError(first.firstDifference(later).orElseThrow());
        }
    }

    private Open open(int overload, Type type) {
        open = open == null ? new Open(Overload.ALL.get(overload), type) : open;
        return open;
    }

    void setConstant(int argument, ValueBlock block, int index) {
        constants.set(argument, block, index);
    }

    /** Checks the constants if they are new. */
    void bind(int overload, Type type) {
        if (constants.hasChanged()) {
            rebind(open(overload, type));
        }
    }

    private void rebind(Open call) {
        Spec spec = Errors.call(() -> call.calls.spec(constants.take(call.overload)));
        if (intake == null) {
            intake = new RowCollector(call.overload, call.encoder, spec, call.groups, grouped);
        } else {
            intake.bind(spec);
        }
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

    /** Merges a partial state of the same call. */
    void combine(int overload, Type type, SummaryState other) {
        try {
            ByteReader in = other.partial();
            if (in != null) {
                Open call = open(overload, type);
                call.current = call.calls.readHeader(in);
                call.partials.read(in, call.spec(), call);
            }
        } catch (SketchException e) {
            throw Errors.invalid(e);
        }
    }

    private @Nullable ByteReader partial() {
        if (incoming == null) {
            ByteWriter own = writePartial();
            return own == null ? null : new ByteReader(own.buffer(), 0, own.size());
        }
        Slice all = incoming.getRawSlice();
        int start = all.byteArrayOffset() + incoming.getRawSliceOffset(incomingIndex);
        return new ByteReader(all.byteArray(), start, start + incoming.getSliceLength(incomingIndex));
    }

    /** Null if the group has no rows. Good until the next call. */
    private @Nullable ByteWriter writePartial() {
        Open call = finished();
        if (call == null) {
            return null;
        }
        call.writer.reset();
        call.writer.writeRaw(call.calls.header(call.spec()));
        call.groups.writePartial(group, call.writer);
        return call.writer;
    }

    /** Null if the group has no rows. */
    private @Nullable Open finished() {
        if (intake != null) {
            intake.flush();
        }
        if (open == null) {
            return null;
        }
        open.current = open.groups.spec(group);
        return open.current == null ? null : open;
    }

    void output(int overload, BlockBuilder out) {
        Result result = Overload.ALL.get(overload).aggregate().result();
        Errors.run(() -> {
            Open call = finished();
            if (call == null) {
                result.writeEmpty(out);
            } else {
                call.groups.read(group, summary -> write(result, summary, call.encoder, out));
            }
        });
    }

    private void write(Result result, Summary summary, ValueEncoder encoder, BlockBuilder out) {
        switch (result) {
            case NUMBER -> DoubleType.DOUBLE.writeDouble(out, summary.estimate().value());
            case HEAVY_HITTERS -> encoder.writeMap(summary.heavyHitters(encoder.valueType()), out);
            case TOP_K ->
                encoder.writeRanking(summary.topK(((TopKKind) summary.spec().kind()).k(), encoder.valueType()), out);
            case SKETCH -> RowBudget.write(this, group, summary.toBytes(), out);
        }
    }

    GroupedSummaries groups() {
        return requireNonNull(open).groups;
    }

    @Override
    public void setGroupId(int groupId) {
        group = groupId;
    }

    @Override
    public void ensureCapacity(int size) {
        capacity = Math.max(capacity, size);
        if (open != null) {
            open.groups.ensureCapacity(size);
        }
    }

    @Override
    public long getEstimatedSize() {
        long opened = open == null
                ? 0
                : open.groups.heapBytes()
                        + open.calls.heapBytes()
                        + open.encoder.heapBytes()
                        + open.partials.heapBytes()
                        + open.writer.buffer().length;
        return 320 + opened + (intake == null ? 0 : intake.heapBytes());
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

    /** A partial state is the header of its {@link CallSpecs call}, and then what {@link PartialStates} writes. */
    public static final class Serializer implements AccumulatorStateSerializer<SummaryState> {
        @Override
        public Type getSerializedType() {
            return VarbinaryType.VARBINARY;
        }

        @Override
        public void serialize(SummaryState state, BlockBuilder out) {
            try {
                ByteWriter partial = state.writePartial();
                if (partial == null) {
                    out.appendNull();
                } else {
                    RowBudget.write(state, state.group, partial.buffer(), partial.size(), out);
                }
            } catch (SketchException e) {
                throw Errors.invalid(e);
            }
        }

        @Override
        public void deserialize(Block block, int index, SummaryState state) {
            state.incoming = block.isNull(index) ? null : (VariableWidthBlock) block.getUnderlyingValueBlock();
            state.incomingIndex = block.getUnderlyingValuePosition(index);
        }
    }
}
