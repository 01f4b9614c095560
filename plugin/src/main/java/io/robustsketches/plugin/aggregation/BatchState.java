package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.BatchSpecs;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import io.trino.spi.type.Type;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The state of {@code sketch_batch}. */
@AccumulatorStateMetadata(
        stateFactoryClass = BatchState.Factory.class,
        stateSerializerClass = BatchState.Serializer.class)
public final class BatchState extends StoredFormatState {
    private final boolean grouped;
    private @Nullable ValueEncoder encoder;
    private @Nullable RowCollector collector;

    /** Where the last row's monitor was. A scalar subquery has it in one place for all rows of a page. */
    private @Nullable ValueBlock monitors;

    private int monitorIndex;
    private @Nullable Spec spec;
    private boolean hasNewRows;

    private BatchState(boolean grouped) {
        this.grouped = grouped;
    }

    /** The collector for a row of this monitor. */
    @SuppressWarnings("ReferenceEquality")
    RowCollector rows(Type type, ValueBlock block, int index) {
        hasNewRows = true;
        return block == monitors && index == monitorIndex ? requireNonNull(collector) : bind(type, block, index);
    }

    private RowCollector bind(Type type, ValueBlock block, int index) {

        encoder = encoder == null ? new ValueEncoder(type) : encoder;
        Spec next = BatchSpecs.of(block, index, encoder.valueType());
        if (collector == null) {
            collector = new RowCollector(PositionType.BIGINT, encoder, next, this, grouped);
        } else if (!next.equals(spec)) {
            collector.bind(next);
        }
        spec = next;
        monitors = block;
        monitorIndex = index;
        return collector;
    }

    @Override
    void flush() {
        if (collector != null) {
            collector.flush();
        }
        if (hasNewRows && !grouped) {
            hasNewRows = false;
            change(() -> groups().update(0, split -> SeenValues.sketchIfBatchIsLarge(split.as(BatchSummary.TYPE))));
        }
    }

    @Override
    BiConsumer<Spec, Spec> sameSpecCheck() {
        return (first, later) -> {
            if (!first.equals(later)) {
                throw Argument.variesError("monitor");
            }
        };
    }

    @Override
    void endPage() {
        if (collector != null) {
            collector.endPage();
        }
    }

    @Override
    long otherBytes() {
        return super.otherBytes() + (collector == null ? 0 : collector.heapBytes());
    }

    /** Trino shares one factory between queries, so it holds nothing. */
    public static final class Factory implements AccumulatorStateFactory<BatchState> {
        @Override
        public BatchState createSingleState() {
            return new BatchState(false);
        }

        @Override
        public BatchState createGroupedState() {
            return new BatchState(true);
        }
    }

    /** Trino needs a class of its own for each state. */
    public static final class Serializer extends AggregateState.Serializer<BatchState> {}
}
