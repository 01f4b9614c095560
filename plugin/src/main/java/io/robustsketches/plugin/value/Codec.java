package io.robustsketches.plugin.value;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;

import io.airlift.slice.Slice;
import io.airlift.slice.SliceOutput;
import io.robustsketches.internal.rows.ValueType;
import io.trino.spi.TrinoException;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.Type;

/**
 * Turns the values of one SQL type into bytes and back. Two values have the same bytes exactly when {@code DISTINCT}
 * takes them for one. Stored sketches depend on these bytes, so they never change; {@code docs/format.md} lists them.
 */
interface Codec {
    /** The family of types that share this encoding. */
    ValueType valueType();

    void encode(Block block, int index, SliceOutput out);

    /** Throws if the bytes are no value of this very type. */
    void decode(Slice bytes, BlockBuilder out);

    static Codec of(Type type) {
        if (!type.isComparable()) {
            throw new TrinoException(
                    NOT_SUPPORTED, "Values must be comparable, and " + type.getDisplayName() + " is not");
        }
        return NestedCodecs.of(type).orElseGet(() -> ScalarCodecs.of(type));
    }

    static void check(boolean fits) {
        if (!fits) {
            throw new IllegalArgumentException("The value does not fit its type");
        }
    }
}
