package io.robustsketches.plugin.scalar;

import static java.util.Objects.requireNonNull;

import io.airlift.slice.Slice;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.monitor.Monitored;
import io.robustsketches.internal.summary.monitor.TurnstileKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.value.SliceBytes;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.SqlMap;
import io.trino.spi.function.Description;
import io.trino.spi.function.Name;
import io.trino.spi.function.ScalarFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.Type;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The scalar functions that create and feed monitors. Each new monitor has a random key, so none is deterministic. */
public final class MonitorFunctions {
    private MonitorFunctions() {}

    @ScalarFunction(value = "robust_fp_monitor", deterministic = false)
    @Description("An empty monitor of F_p, for streams without deletions")
    @SqlType("varbinary")
    public static Slice moment(
            @Name("p") @SqlNullable @SqlType("double") @Nullable Double p,
            @Name("epsilon") @SqlNullable @SqlType("double") @Nullable Double epsilon) {
        return create(() -> new MonitorKind(measure(p, epsilon)));
    }

    @ScalarFunction(value = "robust_fp_monitor", deterministic = false)
    @Description("An empty monitor of F_p that takes deletions, until its answer has changed max_twists times")
    @SqlType("varbinary")
    public static Slice momentWithDeletions(
            @Name("p") @SqlNullable @SqlType("double") @Nullable Double p,
            @Name("epsilon") @SqlNullable @SqlType("double") @Nullable Double epsilon,
            @Name("max_twists") @SqlNullable @SqlType("bigint") @Nullable Long maxTwists) {
        if (maxTwists == null) {
            throw Errors.invalid("max_twists must be at least 1, but is NULL");
        }
        return create(() -> TurnstileKind.of(measure(p, epsilon), maxTwists));
    }

    @ScalarFunction(value = "robust_entropy_monitor", deterministic = false)
    @Description("An empty monitor of entropy")
    @SqlType("varbinary")
    public static Slice entropy(@Name("epsilon") @SqlNullable @SqlType("double") @Nullable Double epsilon) {
        return create(() -> new MonitorKind(new EntropyMeasure(given(Argument.EPSILON, epsilon))));
    }

    @ScalarFunction(value = "l2_heavy_hitters_monitor", deterministic = false)
    @Description("An empty monitor of L2 heavy hitters")
    @SqlType("varbinary")
    public static Slice heavyHitters(@Name("threshold") @SqlNullable @SqlType("double") @Nullable Double threshold) {
        return create(() -> new HeavyHitterMonitorKind(given(Argument.THRESHOLD, threshold)));
    }

    /** NULL counts are an empty batch, which is what {@code histogram} gives for no rows. */
    @ScalarFunction("sketch_append")
    @Description("The monitor after a batch of values and their counts")
    @TypeParameter("T")
    @SqlType("varbinary")
    public static Slice append(
            @TypeParameter("T") Type type,
            @Name("monitor") @SqlType("varbinary") Slice monitor,
            @Name("counts") @SqlNullable @SqlType("map(T,bigint)") @Nullable SqlMap counts) {
        int size = counts == null ? 0 : counts.getSize();
        ValueEncoder encoder = new ValueEncoder(type);
        return SliceBytes.toSlice(Metered.compute(() -> Stored.append(
                SliceBytes.of(monitor),
                encoder.valueType(),
                size,
                receiver -> send(requireNonNull(counts), encoder, receiver))));
    }

    @ScalarFunction("sketch_append")
    @Description("The monitor after a batch that sketch_batch made for it")
    @SqlType("varbinary")
    public static Slice appendBatch(
            @Name("monitor") @SqlType("varbinary") Slice monitor,
            @Name("batch") @SqlNullable @SqlType("varbinary") @Nullable Slice batch) {
        return SliceBytes.toSlice(Metered.compute(() -> batch == null
                ? Stored.append(SliceBytes.of(monitor), ValueType.UNKNOWN, 0, receiver -> {})
                : Stored.append(SliceBytes.of(monitor), SliceBytes.of(batch))));
    }

    /** A bare NULL fits both of the others equally well, so it needs an overload of its own. */
    @ScalarFunction(value = "sketch_append", hidden = true)
    @SqlType("varbinary")
    public static Slice appendNothing(
            @Name("monitor") @SqlType("varbinary") Slice monitor,
            @Name("counts") @SqlNullable @SqlType("unknown") @Nullable Boolean nothing) {
        return appendBatch(monitor, null);
    }

    private static void send(SqlMap counts, ValueEncoder encoder, MonitorState.Receiver receiver) {
        for (int entry = 0; entry < counts.getSize(); entry++) {
            int index = counts.getRawOffset() + entry;
            if (!counts.getRawValueBlock().isNull(index)) {
                Slice value = encoder.encode(counts.getUnderlyingKeyBlock(), counts.getUnderlyingKeyPosition(entry));
                long count = BigintType.BIGINT.getLong(counts.getRawValueBlock(), index);
                receiver.add(value.byteArray(), value.byteArrayOffset(), value.length(), count);
            }
        }
    }

    private static Measure measure(@Nullable Double p, @Nullable Double epsilon) {
        return MomentMeasure.of(given(Argument.P, p), given(Argument.EPSILON, epsilon));
    }

    private static double given(Argument argument, @Nullable Double value) {
        if (value == null) {
            throw argument.nullError();
        }
        return value;
    }

    private static Slice create(Supplier<Monitored> kind) {
        return SliceBytes.toSlice(
                Metered.compute(() -> Stored.newMonitor(kind.get()).bytes()));
    }
}
