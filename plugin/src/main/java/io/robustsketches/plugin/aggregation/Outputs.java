package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slices;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarbinaryType;
import java.util.function.Function;

/** The results of the aggregates. */
final class Outputs {
    private Outputs() {}

    static void write(int overload, Type type, SummaryState state, BlockBuilder out) {
        Result result = Overload.ALL.get(overload).aggregate().result();
        Errors.run(() -> state.summary()
                .ifPresentOrElse(
                        summary -> {
                            switch (result) {
                                case NUMBER ->
                                    DoubleType.DOUBLE.writeDouble(
                                            out, summary.estimate().value());
                                case HEAVY_HITTERS ->
                                    new ValueEncoder(type)
                                            .writeMap(
                                                    summary.heavyHitters(
                                                            summary.spec().valueType()),
                                                    out);
                                case SKETCH -> bytes(state, Summary::toBytes, out);
                            }
                        },
                        () -> result.writeEmpty(out)));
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
