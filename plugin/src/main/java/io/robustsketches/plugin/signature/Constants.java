package io.robustsketches.plugin.signature;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.Parameters;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import java.util.Optional;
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

    /** Whether {@link #parameters} has yet to see these values. */
    public boolean hasChanged() {
        return changed;
    }

    /** The parameters without the sliding window, if there is one. */
    public Parameters parameters(Overload overload) {
        changed = false;
        double epsilon = overload.has(Argument.EPSILON) ? real(Argument.EPSILON) : Parameters.DEFAULT_EPSILON;
        long maxDistinct =
                overload.has(Argument.MAX_DISTINCT) ? whole(Argument.MAX_DISTINCT) : Parameters.DEFAULT_MAX_DISTINCT;
        return switch (overload.aggregate().measure()) {
            case MOMENT -> Parameters.moment(real(Argument.P), epsilon, maxDistinct, overload.has(Argument.WEIGHT));
            case ENTROPY -> Parameters.entropy(epsilon);
            case HEAVY_HITTERS -> Parameters.heavyHitters(real(Argument.THRESHOLD));
        };
    }

    public Parameters withWindow(Overload overload, Parameters parameters) {
        if (!overload.has(Argument.SPAN)) {
            return parameters;
        }
        PositionType position = overload.position();
        long span = whole(Argument.SPAN);
        return parameters.sliding(
                position.positions(), position == PositionType.BIGINT ? span : PositionType.intervalTicks(span));
    }

    /** The seed's key, if there is a seed. */
    public Optional<Key> key(Overload overload) {
        return overload.has(Argument.SEED) ? Optional.of(Key.fromSeed(whole(Argument.SEED))) : Optional.empty();
    }

    private long whole(Argument argument) {
        return bits[argument.ordinal()];
    }

    private double real(Argument argument) {
        return Double.longBitsToDouble(whole(argument));
    }
}
