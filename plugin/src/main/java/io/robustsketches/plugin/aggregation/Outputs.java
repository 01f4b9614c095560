package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.function.Function;

/** The results of the aggregates. */
final class Outputs {
    private Outputs() {}

    static void estimate(SummaryState state, BlockBuilder out) {
        double value = Errors.call(
                () -> state.summary().map(summary -> summary.estimate().value()).orElse(0.0));
        DoubleType.DOUBLE.writeDouble(out, value);
    }

    static void heavyHitters(Type type, SummaryState state, BlockBuilder out) {
        Errors.run(() -> state.summary()
                .ifPresentOrElse(
                        summary -> new ValueEncoder(type)
                                .writeMap(summary.heavyHitters(summary.spec().valueType()), out),
                        out::appendNull));
    }

    static void sketch(SummaryState state, BlockBuilder out) {
        bytes(state, Summary::toBytes, out);
    }

    static void bytes(SummaryState state, Function<Summary, byte[]> format, BlockBuilder out) {
        Errors.call(() -> state.summary().map(format))
                .ifPresentOrElse(
                        bytes -> {
                            state.chargeToRow(bytes.length);
                            VarbinaryType.VARBINARY.writeSlice(out, Slices.wrappedBuffer(bytes));
                        },
                        out::appendNull);
    }
}
