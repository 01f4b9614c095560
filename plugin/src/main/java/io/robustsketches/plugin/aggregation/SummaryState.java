package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Constants;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import io.trino.spi.type.Type;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The state of an aggregate that takes values. Its rows wait in a {@link RowCollector}, to be fingerprinted together. */
@AccumulatorStateMetadata(
        stateFactoryClass = SummaryState.Factory.class,
        stateSerializerClass = SummaryState.Serializer.class)
public final class SummaryState extends AggregateState {
    private final boolean grouped;
    private final Constants constants = new Constants();

    /** Null until the first row or partial state tells the overload and the type of its values. */
    private @Nullable CallSpecs calls;

    /** Null until the first row, so that a state which only merges stays small. */
    private @Nullable RowCollector collector;

    private SummaryState(boolean grouped) {
        this.grouped = grouped;
    }

    @Override
    BiConsumer<Spec, Spec> sameSpecCheck() {
        return (first, later) -> {
            if (!first.equals(later)) {
                throw Argument.variesError(first.firstDifference(later).orElseThrow());
            }
        };
    }

    private CallSpecs calls(int overload, Type type) {
        calls = calls == null ? new CallSpecs(Overload.ALL.get(overload), new ValueEncoder(type)) : calls;
        return calls;
    }

    void setConstant(int argument, ValueBlock block, int index) {
        constants.set(argument, block, index);
    }

    /** Validates the constants if they are new. */
    void bind(int overload, Type type) {
        if (constants.hasChanged()) {
            rebind(calls(overload, type));
        }
    }

    private void rebind(CallSpecs call) {
        Spec spec = Errors.call(() -> call.spec(constants.take(call.overload())));
        if (collector == null) {
            collector = new RowCollector(call.overload().position(), call.encoder(), spec, this, grouped);
        } else {
            collector.bind(spec);
        }
    }

    void add(ValueBlock value, int index) {
        requireNonNull(collector).add(group, value, index);
    }

    void addNullable(ValueBlock value, int index) {
        if (value.isNull(index)) {
            requireNonNull(collector).addNull(group);
        } else {
            add(value, index);
        }
    }

    void addWeighted(ValueBlock value, int index, ValueBlock weight, int weightIndex) {
        requireNonNull(collector).addWeighted(group, value, index, weight, weightIndex);
    }

    void addAt(ValueBlock value, int index, ValueBlock position, int positionIndex) {
        requireNonNull(collector).addAt(group, value, index, position, positionIndex);
    }

    void combine(int overload, Type type, SummaryState other) {
        calls(overload, type);
        combine(other);
    }

    void output(int overload, BlockBuilder out) {
        Result result = Overload.ALL.get(overload).aggregate().result();
        Consumer<BlockBuilder> answer =
                read(summary -> result.read(summary, requireNonNull(calls).encoder()));
        if (answer == null) {
            result.writeEmpty(out);
        } else {
            answer.accept(out);
        }
    }

    @Override
    byte[] header(Spec spec) {
        return requireNonNull(calls).header(spec);
    }

    @Override
    Spec readHeader(ByteReader in) {
        return requireNonNull(calls).readHeader(in);
    }

    @Override
    void flush() {
        if (collector != null) {
            collector.flush();
        }
    }

    @Override
    void endPage() {
        if (collector != null) {
            collector.endPage();
        }
    }

    @Override
    long otherBytes() {
        return (calls == null ? 0 : calls.heapBytes()) + (collector == null ? 0 : collector.heapBytes());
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

    /** Trino needs a class of its own for each state. */
    public static final class Serializer extends AggregateState.Serializer<SummaryState> {}
}
