package io.robustsketches.plugin.scalar;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.PositionType;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.value.SliceBytes;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.SqlMap;
import io.trino.spi.block.SqlRow;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.function.Description;
import io.trino.spi.function.Name;
import io.trino.spi.function.ScalarFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.ArrayType;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.MapType;
import io.trino.spi.type.RowType;
import io.trino.spi.type.StandardTypes;
import io.trino.spi.type.Type;
import io.trino.spi.type.TypeUtils;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The scalar functions that read one stored sketch. */
public final class SketchFunctions {
    private static final String BOUNDS = "row(lower double, upper double)";
    private static final String INTERVAL = StandardTypes.INTERVAL_DAY_TO_SECOND;

    private SketchFunctions() {}

    /** Declared deterministic, so that the coordinator folds it into one constant for all workers. */
    @ScalarFunction("sketch_seed")
    @Description("A random seed, the same throughout one query")
    @SqlType("bigint")
    public static long seed(ConnectorSession session) {
        return QueryKeys.seed(session.getQueryId());
    }

    @ScalarFunction("sketch_estimate")
    @Description("The answer of a sketch or monitor: F_p, entropy in bits, or L2 for heavy hitters")
    @SqlType("double")
    public static double estimate(@Name("sketch") @SqlType("varbinary") Slice sketch) {
        return read(sketch, Stored::estimate).value();
    }

    @ScalarFunction("sketch_estimate")
    @Description("The answer of a sliding sketch for a shorter look-back")
    @SqlType("double")
    public static double estimateOverPositions(
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("span") @SqlNullable @SqlType("bigint") @Nullable Long span) {
        return lookBack(sketch, span, false).value();
    }

    @ScalarFunction("sketch_estimate")
    @Description("The answer of a sliding sketch for a shorter look-back")
    @SqlType("double")
    public static double estimateOverTime(
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("span") @SqlNullable @SqlType(INTERVAL) @Nullable Long span) {
        return lookBack(sketch, span, true).value();
    }

    @ScalarFunction("sketch_bounds")
    @Description("Bounds that hold the true answer 99 times in 100")
    @SqlType(BOUNDS)
    public static SqlRow bounds(@Name("sketch") @SqlType("varbinary") Slice sketch) {
        return toRow(read(sketch, Stored::estimate));
    }

    @ScalarFunction("sketch_bounds")
    @Description("Bounds on a sliding sketch's answer for a shorter look-back")
    @SqlType(BOUNDS)
    public static SqlRow boundsOverPositions(
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("span") @SqlNullable @SqlType("bigint") @Nullable Long span) {
        return toRow(lookBack(sketch, span, false));
    }

    @ScalarFunction("sketch_bounds")
    @Description("Bounds on a sliding sketch's answer for a shorter look-back")
    @SqlType(BOUNDS)
    public static SqlRow boundsOverTime(
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("span") @SqlNullable @SqlType(INTERVAL) @Nullable Long span) {
        return toRow(lookBack(sketch, span, true));
    }

    @ScalarFunction("sketch_heavy_hitters")
    @Description(
            "The heavy values of a sketch or monitor; the second argument gives their type, as in CAST(NULL AS varchar)")
    @TypeParameter("T")
    @SqlType("map(T,bigint)")
    public static SqlMap heavyHitters(
            @TypeParameter("map(T,bigint)") Type resultType,
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("type") @SqlNullable @SqlType("T") @Nullable Object unusedExample) {
        return toMap(resultType, type -> open(sketch).heavyHitters(type));
    }

    static SqlMap toMap(Type resultType, Function<ValueType, List<HeavyHitter>> counts) {
        MapType mapType = (MapType) resultType;
        ValueEncoder encoder = new ValueEncoder(mapType.getKeyType());
        BlockBuilder out = mapType.createBlockBuilder(null, 1);
        encoder.writeMap(Metered.compute(() -> counts.apply(encoder.valueType())), out);
        return mapType.getObject(out.build(), 0);
    }

    @ScalarFunction("sketch_top_k")
    @Description(
            "The k most frequent values of a sketch or monitor; the last argument gives their type, as in CAST(NULL AS varchar)")
    @TypeParameter("T")
    @SqlType(Result.RANKING)
    public static Block topK(
            @TypeParameter(Result.RANKING) Type resultType,
            @Name("sketch") @SqlType("varbinary") Slice sketch,
            @Name("k") @SqlNullable @SqlType("bigint") @Nullable Long k,
            @Name("type") @SqlNullable @SqlType("T") @Nullable Object unusedExample) {
        if (k == null) {
            throw Argument.K.nullError();
        }
        return toArray(
                resultType,
                (encoder, out) ->
                        encoder.writeRanking(Metered.compute(() -> open(sketch).topK(k, encoder.valueType())), out));
    }

    /** An array of rows whose first field is a value. */
    static Block toArray(Type resultType, BiConsumer<ValueEncoder, BlockBuilder> writer) {
        ArrayType arrayType = (ArrayType) resultType;
        ValueEncoder encoder = new ValueEncoder(
                ((RowType) arrayType.getElementType()).getFields().getFirst().getType());
        BlockBuilder out = arrayType.createBlockBuilder(null, 1);
        writer.accept(encoder, out);
        return arrayType.getObject(out.build(), 0);
    }

    @ScalarFunction("sketch_describe")
    @Description("The kind, parameters, format version and size of a sketch or monitor")
    @SqlType("json")
    public static Slice describe(@Name("sketch") @SqlType("varbinary") Slice sketch) {
        return Slices.utf8Slice(Metered.compute(() -> open(sketch).describe()));
    }

    private static Estimate lookBack(Slice sketch, @Nullable Long span, boolean isTime) {
        if (span == null) {
            throw Argument.SPAN.nullError();
        }
        return read(sketch, stored -> stored.estimate(isTime ? PositionType.intervalTicks(span) : span, isTime));
    }

    private static SqlRow toRow(Estimate estimate) {
        return rowOf(estimate.lower(), estimate.upper());
    }

    static SqlRow rowOf(double... fields) {
        return new SqlRow(
                0,
                Arrays.stream(fields)
                        .mapToObj(field -> TypeUtils.writeNativeValue(DoubleType.DOUBLE, field))
                        .toArray(Block[]::new));
    }

    private static <T> T read(Slice sketch, Function<Stored, T> reader) {
        return Metered.compute(() -> reader.apply(open(sketch)));
    }

    static Stored open(Slice sketch) {
        return Stored.read(SliceBytes.of(sketch));
    }
}
