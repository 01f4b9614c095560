package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import java.util.function.BiConsumer;

/** The state of {@code sketch_merge}.  */
@AccumulatorStateMetadata(
        stateFactoryClass = MergeState.Factory.class,
        stateSerializerClass = MergeState.Serializer.class)
public final class MergeState extends StoredFormatState {

    private MergeState() {}

    void add(Slice sketch) {
        change(sketch.length(), () -> sketches.read(SliceBytes.of(sketch), this));
    }

    @Override
    BiConsumer<Spec, Spec> sameSpecCheck() {
        return Spec::checkMergeable;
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

    /** Trino needs a class of its own for each state. */
    public static final class Serializer extends AggregateState.Serializer<MergeState> {}
}
