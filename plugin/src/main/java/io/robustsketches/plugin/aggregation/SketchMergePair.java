package io.robustsketches.plugin.aggregation;

import io.robustsketches.plugin.window.RollingMerge;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.AggregationFunction;
import io.trino.spi.function.AggregationState;
import io.trino.spi.function.BlockIndex;
import io.trino.spi.function.BlockPosition;
import io.trino.spi.function.CombineFunction;
import io.trino.spi.function.Description;
import io.trino.spi.function.InputFunction;
import io.trino.spi.function.Name;
import io.trino.spi.function.OutputFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.type.VarbinaryType;

/** Merges the sketches in two columns. It is a class of its own, as a window accumulator is not told how many it has. */
@AggregationFunction(value = "sketch_merge", windowAccumulator = SketchMergePair.Rolling.class)
@Description("Merges sketches of one kind, with the same parameters and seed")
public final class SketchMergePair {
    private SketchMergePair() {}

    /** Trino insists on a nested class. */
    public static final class Rolling extends RollingMerge {
        public Rolling() {
            super(2);
        }
    }

    @InputFunction
    public static void input(
            @AggregationState MergeState state,
            @Name("a") @SqlNullable @BlockPosition @SqlType("varbinary") ValueBlock first,
            @BlockIndex int firstIndex,
            @Name("b") @SqlNullable @BlockPosition @SqlType("varbinary") ValueBlock second,
            @BlockIndex int secondIndex) {
        addUnlessNull(state, first, firstIndex);
        addUnlessNull(state, second, secondIndex);
    }

    private static void addUnlessNull(MergeState state, ValueBlock block, int index) {
        if (!block.isNull(index)) {
            state.add(VarbinaryType.VARBINARY.getSlice(block, index));
        }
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
