package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.RunBuffer;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.function.AccumulatorStateFactory;
import io.trino.spi.function.AccumulatorStateMetadata;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The state of {@code sketch_merge}. */
@AccumulatorStateMetadata(
        stateFactoryClass = MergeState.Factory.class,
        stateSerializerClass = MergeState.Serializer.class)
public final class MergeState extends StoredFormatState {

    /** Without groups, the rows of small exact sketches wait, and share the cost of a visit to the summary. */
    private static final int MAX_WAITING_ROWS = 2048;

    private final boolean grouped;
    private final RunBuffer waiting = new RunBuffer();
    private @Nullable Spec specOfWaiting;

    private MergeState(boolean grouped) {
        this.grouped = grouped;
    }

    void add(Slice sketch) {
        change(sketch.length(), () -> sketches.read(SliceBytes.of(sketch), this));
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // Specs are interned.
    public void add(Spec spec, Run run) {
        // One weighted run would give all the waiting rows weights, which are slower to add.
        if (grouped || run.weights() != null || run.size() > MAX_WAITING_ROWS / 4) {
            super.add(spec, run);
            return;
        }
        if (spec != specOfWaiting || waiting.size() + run.size() > MAX_WAITING_ROWS) {
            flush();
            specOfWaiting = spec;
        }
        waiting.append(run);
    }

    @Override
    void flush() {
        if (waiting.size() > 0) {
            change(() -> super.add(requireNonNull(specOfWaiting), waiting.all()));
            waiting.clear();
        }
    }

    @Override
    long otherBytes() {
        return super.otherBytes() + waiting.heapBytes();
    }

    @Override
    BiConsumer<Spec, Spec> sameSpecCheck() {
        return Spec::checkMergeable;
    }

    /** Trino shares one factory between queries, so it holds nothing. */
    public static final class Factory implements AccumulatorStateFactory<MergeState> {
        @Override
        public MergeState createSingleState() {
            return new MergeState(false);
        }

        @Override
        public MergeState createGroupedState() {
            return new MergeState(true);
        }
    }

    /** Trino needs a class of its own for each state. */
    public static final class Serializer extends AggregateState.Serializer<MergeState> {}
}
