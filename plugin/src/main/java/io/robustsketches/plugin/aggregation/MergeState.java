package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.stored.SketchReader;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;

/** The state of {@code sketch_merge}. The header of its partial states is that of the stored format. */
@AccumulatorStateMetadata(
        stateFactoryClass = MergeState.Factory.class,
        stateSerializerClass = MergeState.Serializer.class)
public final class MergeState extends AggregateState {
    private final SketchReader sketches = Stored.newReader();

    private MergeState() {}

    void add(Slice sketch) {
        change(() -> sketches.read(SliceBytes.of(sketch), this));
    }

    void output(BlockBuilder out) {
        byte[] union = read(Summary::toBytes);
        if (union == null) {
            out.appendNull();
        } else {
            write(Bytes.of(union), out);
        }
    }

    @Override
    void checkSame(Spec first, Spec later) {
        first.checkMergeable(later);
    }

    @Override
    byte[] header(Spec spec) {
        return sketches.header(spec);
    }

    @Override
    Spec readHeader(ByteReader in) {
        return sketches.readHeader(in);
    }

    @Override
    long otherBytes() {
        return sketches.heapBytes();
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
