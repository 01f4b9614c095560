package io.robustsketches.plugin.aggregation;

import io.robustsketches.plugin.window.RollingBatch;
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
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.Type;

/** Sketches a batch of rows for one state of a monitor. */
@AggregationFunction(value = "sketch_batch", windowAccumulator = SketchBatch.Rolling.class)
@Description("Sketches a batch of rows for the present state of a monitor, to be passed to sketch_append")
public final class SketchBatch {
    private SketchBatch() {}

    /** Trino insists on a nested class. */
    public static final class Rolling extends RollingBatch {
        public Rolling() {
            super(false);
        }
    }

    @InputFunction
    @TypeParameter("T")
    public static void input(
            @TypeParameter("T") Type type,
            @AggregationState BatchState state,
            @Name("monitor") @SqlNullable @BlockPosition @SqlType("varbinary") ValueBlock monitor,
            @BlockIndex int monitorIndex,
            @Name("value") @BlockPosition @SqlType("T") ValueBlock value,
            @BlockIndex int valueIndex) {
        state.rows(type, monitor, monitorIndex).add(state.group, value, valueIndex);
    }

    @CombineFunction
    public static void combine(@AggregationState BatchState state, @AggregationState BatchState other) {
        state.combine(other);
    }

    @SqlNullable
    @OutputFunction("varbinary")
    public static void output(@AggregationState BatchState state, BlockBuilder out) {
        state.output(out);
    }
}
