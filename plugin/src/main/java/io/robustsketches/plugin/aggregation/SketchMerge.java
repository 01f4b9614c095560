package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.robustsketches.internal.summary.Summary;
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

/** Merges the sketches in one column, or in two. */
@AggregationFunction("sketch_merge")
@Description("Merges sketches of one kind, with the same parameters and seed")
public final class SketchMerge {
    private SketchMerge() {}

    @InputFunction
    public static void input(@AggregationState SummaryState state, @Name("sketch") @SqlType("varbinary") Slice sketch) {
        state.addSketch(sketch);
    }

    @InputFunction
    public static void inputPair(
            @AggregationState SummaryState state,
            @Name("a") @SqlNullable @BlockPosition @SqlType("varbinary") ValueBlock first,
            @BlockIndex int firstIndex,
            @Name("b") @SqlNullable @BlockPosition @SqlType("varbinary") ValueBlock second,
            @BlockIndex int secondIndex) {
        addUnlessNull(state, first, firstIndex);
        addUnlessNull(state, second, secondIndex);
    }

    private static void addUnlessNull(SummaryState state, ValueBlock block, int index) {
        if (!block.isNull(index)) {
            state.addSketch(VarbinaryType.VARBINARY.getSlice(block, index));
        }
    }

    @CombineFunction
    public static void combine(@AggregationState SummaryState state, @AggregationState SummaryState other) {
        state.combineSketches(other);
    }

    @SqlNullable
    @OutputFunction("varbinary")
    public static void output(@AggregationState SummaryState state, BlockBuilder out) {
        Outputs.bytes(state, Summary::toBytes, out);
    }
}
