package io.robustsketches.plugin.signature;

import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The arguments that set a summary up. They arrive again with every row, as a literal does in one run-length block, so
 * seeing the same block and index again is the whole check.
 */
@SuppressWarnings("EnumOrdinal") // An array, since an EnumMap is too slow for every row.
public final class Constants {
    private static final Argument[] ARGUMENTS = Argument.values();

    private final @Nullable ValueBlock[] blocks = new ValueBlock[ARGUMENTS.length];
    private final int[] indexes = new int[ARGUMENTS.length];
    private final long[] bits = new long[ARGUMENTS.length];

    private boolean changed = true;

    /** Takes the argument with this ordinal, and returns whether it has a new value. */
    @SuppressWarnings("ReferenceEquality")
    public boolean set(int argument, ValueBlock block, int index) {
        return (block != blocks[argument] || index != indexes[argument]) && read(argument, block, index);
    }

    private boolean read(int argument, ValueBlock block, int index) {
        if (block.isNull(index)) {
            throw ARGUMENTS[argument].nullError();
        }
        long value = ((LongArrayBlock) block).getLong(index);
        boolean differs = blocks[argument] != null && value != bits[argument];
        changed |= differs;
        blocks[argument] = block;
        indexes[argument] = index;
        bits[argument] = value;
        return differs;
    }

    /** Whether {@link #take} has yet to see these values. */
    public boolean hasChanged() {
        return changed;
    }

    public Arguments take(Overload overload) {
        changed = false;
        List<Long> values = new ArrayList<>();
        overload.constants().forEach(argument -> values.add(bits[argument.ordinal()]));
        return new Arguments(overload, values);
    }
}
