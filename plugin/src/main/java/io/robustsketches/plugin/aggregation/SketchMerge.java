package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.robustsketches.plugin.window.RollingMerge;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.function.AggregationFunction;
import io.trino.spi.function.AggregationState;
import io.trino.spi.function.CombineFunction;
import io.trino.spi.function.Description;
import io.trino.spi.function.InputFunction;
import io.trino.spi.function.Name;
import io.trino.spi.function.OutputFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;

/** Merges the sketches in one column. */
@AggregationFunction(value = "sketch_merge", windowAccumulator = SketchMerge.Rolling.class)
@Description("Merges sketches of one kind, with the same parameters and seed")
public final class SketchMerge {
    private SketchMerge() {}

    /** Trino insists on a nested class. */
    public static final class Rolling extends RollingMerge {
        public Rolling() {
            super(1);
        }
    }

    @InputFunction
    public static void input(@AggregationState MergeState state, @Name("sketch") @SqlType("varbinary") Slice sketch) {
        state.add(sketch);
    }

    @CombineFunction
    public static void combine(@AggregationState MergeState state, @AggregationState MergeState other) {
        state.combine(other);
    }

    @SqlNullable
    @OutputFunction("varbinary")
    public static void output(@AggregationState MergeState state, BlockBuilder out) {
        state.output(out);
    }
}
