package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.GroupedSummaries;
import io.robustsketches.internal.summary.PartialStates;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.memory.Reservation;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.VariableWidthBlock;
import io.trino.spi.block.VariableWidthBlockBuilder;
import io.trino.spi.function.AccumulatorStateSerializer;
import io.trino.spi.function.GroupedAccumulatorState;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The state of one aggregate in one operator: a summary for each group. A global aggregate is group 0 of the same class,
 * which keeps every call on a row's path monomorphic. A partial state is a header that stands for its {@link Spec}, and then
 * what {@link PartialStates} writes.
 */
public abstract class AggregateState implements GroupedAccumulatorState, PartialStates.Receiver {
    private static final int OWN_BYTES = 400;

    /** A smaller input cannot cause an allocation that the last report did not allow for. */
    static final int METERED_INPUT_BYTES = 4096;

    private static final String ADVICE = "Raise epsilon or threshold, or use fewer groups";

    int group;
    private int capacity = 1;

    /** Null until the first row or partial state, so that Trino's scratch states stay small. */
    private @Nullable Contents contents;

    /** Null until Trino first asks for the size, which it never does of a scratch state. */
    private @Nullable OperatorStates siblings;

    private long reportedBytes;

    /** What Trino last deserialized into this scratch state. */
    private @Nullable VariableWidthBlock incoming;

    private int incomingIndex;

    private static final class Contents {
        final GroupedSummaries groups;
        final PartialStates partials = new PartialStates();
        final ByteWriter writer = ByteWriter.unlimited();

        /** Growth that no report foresaw is charged here until the next report. */
        final Reservation<Void> unreported = Reservation.ofSplit(MemoryBudget.ofProcess(), MemoryBudget.Use.BRIEF);

        Contents(GroupedSummaries groups) {
            this.groups = groups;
        }
    }

    /** The check fails if a group that has rows of one spec cannot take those of another. It must not hold this state. */
    abstract BiConsumer<Spec, Spec> sameSpecCheck();

    abstract byte[] header(Spec spec);

    abstract Spec readHeader(ByteReader in);

    /** Hands over the rows that wait to be fingerprinted. */
    void flush() {}

    /** Lets go of the blocks of the last page. */
    void endPage() {}

    /** What the subclass holds. */
    abstract long otherBytes();

    private Contents contents() {
        if (contents == null) {
            contents = new Contents(new GroupedSummaries(sameSpecCheck()));
            contents.groups.ensureCapacity(capacity);
        }
        return contents;
    }

    final GroupedSummaries groups() {
        return contents().groups;
    }

    /** Changes the groups, with whatever the last report did not allow for charged to the process's budget. */
    final void change(Runnable change) {
        Metered.change(Math.max(0, -groups().unreportedBytes()), () -> {
            change.run();
            if (capacity == 1 && siblings != null && siblings.isLarge()) {
                groups().update(0, Summary::economize);
            }
            return null;
        });
        chargeGrowth();
    }

    /** The same, but at next to no cost if the input is small. */
    final void change(int inputBytes, Runnable change) {
        if (inputBytes >= METERED_INPUT_BYTES || groups().isAboutToSort()) {
            change(change);
        } else {
            Errors.run(change);
            chargeGrowth();
        }
    }

    private void chargeGrowth() {
        contents().unreported.require(Math.max(0, groups().unreportedBytes()), ADVICE);
    }

    @Override
    public void add(Spec spec, Run run) {
        groups().add(group, spec, run);
    }

    @Override
    public final void merge(Summary summary) {
        groups().merge(group, summary);
    }

    /** Merges a partial state of the same call. */
    final void combine(AggregateState other) {
        Bytes partial = other.partial();
        if (partial != null && !combineIfFree(partial)) {
            change(partial.length(), () -> {
                ByteReader in = new ByteReader(partial.array(), partial.offset(), partial.end());
                contents().partials.read(in, readHeader(in), this);
            });
        }
    }

    private boolean combineIfFree(Bytes partial) {
        ByteReader in = new ByteReader(partial.array(), partial.offset(), partial.end());
        try {
            return partial.length() < METERED_INPUT_BYTES && groups().addIfFree(group, readHeader(in), in);
        } catch (SketchException e) {
            throw Errors.invalid(e);
        }
    }

    private @Nullable Bytes partial() {
        if (incoming == null) {
            return writePartial(Long.MAX_VALUE);
        }
        Slice all = incoming.getRawSlice();
        int start = all.byteArrayOffset() + incoming.getRawSliceOffset(incomingIndex);
        return ParkedStates.redeem(new Bytes(all.byteArray(), start, incoming.getSliceLength(incomingIndex)));
    }

    /** The group's spec once all its rows are ready to be read, or null if it has none. */
    private @Nullable Spec finish() {
        flush();
        if (contents == null) {
            return null;
        }
        GroupedSummaries groups = contents.groups;
        if (!groups.needsFinishing(group)) {
            return groups.finish(group);
        }
        Spec spec = Metered.change(Math.max(0, -groups.unreportedBytes()), () -> groups.finish(group));
        contents.unreported.release();
        return spec;
    }

    /** Gives the reader the group's summary. Returns null if the group has no rows. */
    final <T> @Nullable T read(Function<Summary, T> reader) {
        if (siblings != null) {
            siblings.close();
        }
        return finish() == null ? null : compute(() -> groups().read(group, reader));
    }

    /** Null if the group has no rows. Above the wanted size it is made smaller, if it can be. Good until the next call. */
    final @Nullable Bytes writePartial(long wantedBytes) {
        Spec spec = finish();
        if (spec == null) {
            return null;
        }
        ByteWriter out = contents().writer;
        Run fewRows = groups().fewRows(group);
        if (fewRows != null) {
            PartialStates.write(startPartial(spec), fewRows);
        } else {
            compute(() -> groups().read(group, summary -> {
                PartialStates.write(startPartial(spec), summary, wantedBytes);
                return out;
            }));
        }
        return new Bytes(out.buffer(), 0, out.size());
    }

    private ByteWriter startPartial(Spec spec) {
        ByteWriter out = contents().writer;
        out.reset();
        out.writeRaw(header(spec));
        return out;
    }

    /** Reads or writes the current group. Metering a tiny one would cost as much as the work. */
    private <T> T compute(Supplier<T> call) {
        return groups().heapBytes(group) < METERED_INPUT_BYTES ? Errors.call(call) : Metered.compute(call);
    }

    /** An upper bound on the size of a group's partial state, or nearly, that costs nothing to find. */
    final long heapBytes(int ofGroup) {
        group = ofGroup;
        return finish() == null ? 0 : groups().heapBytes(group);
    }

    /** What the user can change to make the current group's state smaller. */
    final String advice() {
        return requireNonNull(finish()).kind().advice();
    }

    /** Lets go of a large buffer. */
    final void resetWriter() {
        if (contents != null) {
            contents.writer.reset();
        }
    }

    final void serialize(BlockBuilder out) {
        Bytes partial = siblings == null ? writePartial(Long.MAX_VALUE) : siblings.writePartial(this);
        if (partial == null) {
            out.appendNull();
        } else {
            write(partial, out);
            resetWriter();
        }
    }

    static void write(Bytes bytes, BlockBuilder out) {
        ((VariableWidthBlockBuilder) out).writeEntry(bytes.array(), bytes.offset(), bytes.length());
    }

    final void deserialize(Block block, int index) {
        incoming = block.isNull(index) ? null : (VariableWidthBlock) block.getUnderlyingValueBlock();
        incomingIndex = block.getUnderlyingValuePosition(index);
    }

    @Override
    public final void setGroupId(int groupId) {
        group = groupId;
    }

    @Override
    public final void ensureCapacity(int size) {
        capacity = Math.max(capacity, size);
        if (contents != null) {
            contents.groups.ensureCapacity(size);
        }
    }

    @Override
    public final long getEstimatedSize() {
        endPage();
        long bytes = OWN_BYTES + otherBytes();
        if (contents != null) {
            bytes += contents.groups.report() + contents.partials.heapBytes() + contents.writer.buffer().length;
            contents.unreported.release();
        }
        if (siblings == null) {
            siblings = OperatorStates.join(this);
        } else {
            siblings.close();
        }
        siblings.addReported(bytes - reportedBytes);
        reportedBytes = bytes;
        return bytes;
    }

    /** Carries the partial states of either subclass as {@code varbinary}. */
    public abstract static class Serializer<S extends AggregateState> implements AccumulatorStateSerializer<S> {
        @Override
        public Type getSerializedType() {
            return VarbinaryType.VARBINARY;
        }

        @Override
        public void serialize(S state, BlockBuilder out) {
            state.serialize(out);
        }

        @Override
        public void deserialize(Block block, int index, S state) {
            state.deserialize(block, index);
        }
    }
}
