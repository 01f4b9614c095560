package io.robustsketches.plugin.scalar;

import io.airlift.slice.Slice;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.block.Block;
import io.trino.spi.block.SqlMap;
import io.trino.spi.block.SqlRow;
import io.trino.spi.function.Description;
import io.trino.spi.function.Name;
import io.trino.spi.function.ScalarFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The scalar functions of several sketches. NULL is the sketch of no rows. */
public final class ComparisonFunctions {
    private static final String ESTIMATE = "row(estimate double,lower double,upper double)";
    private static final String TRENDS = "array(row(value T,expected bigint,actual bigint))";

    private ComparisonFunctions() {}

    /** Not named {@code sketch_merge}, because Trino will not start if one name is both an aggregate and a scalar. */
    @ScalarFunction("sketch_union")
    @Description("Merges two sketches of one kind, with the same parameters and seed")
    @SqlNullable
    @SqlType("varbinary")
    public static @Nullable Slice union(
            @Name("a") @SqlNullable @SqlType("varbinary") @Nullable Slice first,
            @Name("b") @SqlNullable @SqlType("varbinary") @Nullable Slice second) {
        return Metered.compute(() -> Optional.ofNullable(Stored.union(Arrays.asList(open(first), open(second))))
                        .map(union -> SliceBytes.toSlice(union.bytes())))
                .orElse(null);
    }

    @ScalarFunction("sketch_difference")
    @Description("By how much the statistic of base grows when the rows of added join it")
    @SqlType("double")
    public static double difference(
            @Name("base") @SqlNullable @SqlType("varbinary") @Nullable Slice base,
            @Name("added") @SqlNullable @SqlType("varbinary") @Nullable Slice added) {
        return Metered.compute(() -> Stored.difference(open(base), open(added)));
    }

    @ScalarFunction("sketch_join_size")
    @Description("Estimates the rows in the equi-join of two streams, from their sketches with p = 2")
    @SqlType("double")
    public static double joinSize(
            @Name("a") @SqlNullable @SqlType("varbinary") @Nullable Slice first,
            @Name("b") @SqlNullable @SqlType("varbinary") @Nullable Slice second) {
        return Metered.compute(() -> Stored.joinSize(open(first), open(second)));
    }

    @ScalarFunction("sketch_overlap")
    @Description("The distinct values in both of two streams, with bounds, from their sketches with p = 0")
    @SqlType(ESTIMATE)
    public static SqlRow overlap(
            @Name("a") @SqlNullable @SqlType("varbinary") @Nullable Slice first,
            @Name("b") @SqlNullable @SqlType("varbinary") @Nullable Slice second) {
        Estimate shared = Metered.compute(() -> Stored.overlap(open(first), open(second)));
        return SketchFunctions.rowOf(shared.value(), shared.lower(), shared.upper());
    }

    @ScalarFunction("sketch_overlap")
    @Description("The distinct values in all of several streams, with bounds, from their sketches with p = 0")
    @SqlType(ESTIMATE)
    public static SqlRow overlapAll(@Name("all_of") @SqlNullable @SqlType("array(varbinary)") @Nullable Block allOf) {
        return overlapExcept(allOf, null);
    }

    @ScalarFunction("sketch_overlap")
    @Description(
            "The distinct values in all of some streams and in none of others, with bounds, from their sketches with p = 0")
    @SqlType(ESTIMATE)
    public static SqlRow overlapExcept(
            @Name("all_of") @SqlNullable @SqlType("array(varbinary)") @Nullable Block allOf,
            @Name("none_of") @SqlNullable @SqlType("array(varbinary)") @Nullable Block noneOf) {
        Estimate shared = Metered.compute(() -> Stored.overlapAll(
                allOf == null ? Collections.singletonList(null) : openAll(allOf),
                noneOf == null ? List.of() : openAll(noneOf)));
        return SketchFunctions.rowOf(shared.value(), shared.lower(), shared.upper());
    }

    /** Two bare NULLs fit sketches and arrays equally well, so they need an overload of their own. */
    @ScalarFunction(value = "sketch_overlap", hidden = true)
    @SqlType(ESTIMATE)
    public static SqlRow overlapOfNothing(
            @Name("a") @SqlNullable @SqlType("unknown") @Nullable Boolean first,
            @Name("b") @SqlNullable @SqlType("unknown") @Nullable Boolean second) {
        return overlap(null, null);
    }

    private static List<@Nullable Stored> openAll(Block sketches) {
        List<@Nullable Stored> opened = new ArrayList<>();
        for (int index = 0; index < sketches.getPositionCount(); index++) {
            opened.add(sketches.isNull(index) ? null : open(VarbinaryType.VARBINARY.getSlice(sketches, index)));
        }
        return opened;
    }

    @ScalarFunction("sketch_trends")
    @Description(
            "The values whose share of the rows changed most between two sketches of heavy hitters; the last argument gives their type")
    @TypeParameter("T")
    @SqlType(TRENDS)
    public static Block trends(
            @TypeParameter(TRENDS) Type resultType,
            @Name("before") @SqlNullable @SqlType("varbinary") @Nullable Slice before,
            @Name("after") @SqlNullable @SqlType("varbinary") @Nullable Slice after,
            @Name("type") @SqlNullable @SqlType("T") @Nullable Object unusedExample) {
        return SketchFunctions.toArray(
                resultType,
                (encoder, out) -> encoder.writeTrends(
                        Metered.compute(() -> Stored.trends(open(before), open(after), encoder.valueType())), out));
    }

    @ScalarFunction("sketch_divergence")
    @Description("The Jensen-Shannon divergence of two distributions, from 0 to 1 bit, from their sketches of entropy")
    @SqlNullable
    @SqlType("double")
    public static @Nullable Double divergence(
            @Name("a") @SqlNullable @SqlType("varbinary") @Nullable Slice first,
            @Name("b") @SqlNullable @SqlType("varbinary") @Nullable Slice second) {
        OptionalDouble bits = Metered.compute(() -> Stored.divergence(open(first), open(second)));
        return bits.isPresent() ? bits.getAsDouble() : null;
    }

    @ScalarFunction("sketch_heavy_changes")
    @Description(
            "The heavy changes of count between two sketches of heavy hitters; the last argument gives the values' type")
    @TypeParameter("T")
    @SqlType("map(T,bigint)")
    public static SqlMap heavyChanges(
            @TypeParameter("map(T,bigint)") Type resultType,
            @Name("before") @SqlNullable @SqlType("varbinary") @Nullable Slice before,
            @Name("after") @SqlNullable @SqlType("varbinary") @Nullable Slice after,
            @Name("type") @SqlNullable @SqlType("T") @Nullable Object unusedExample) {
        return SketchFunctions.toMap(resultType, type -> Stored.heavyChanges(open(before), open(after), type));
    }

    private static @Nullable Stored open(@Nullable Slice sketch) {
        return sketch == null ? null : SketchFunctions.open(sketch);
    }
}
