package io.robustsketches.internal.estimator;

import io.robustsketches.internal.hash.Bits;
import java.util.function.DoubleUnaryOperator;

/**
 * A function of a uniform variable, as a table. Stable sums are carried by their rare, huge terms, so the cells next to
 * zero, where the function has its pole, open into a finer table, and so on down to a probability of 2^-46.
 */
final class Quantiles {
    static final int INDEX_BITS = 10;

    private static final int CELLS = 1 << INDEX_BITS;
    private static final int REFINED_CELLS = 16;
    private static final int DEPTH = 6;

    private final double[] values = new double[(DEPTH + 1) * CELLS];

    /** The function must use {@link StrictMath}: stored sketches depend on every bit of the table. */
    Quantiles(DoubleUnaryOperator function) {
        double cell = 1.0 / CELLS;
        for (int level = 0; level <= DEPTH; level++) {
            for (int index = 0; index < CELLS; index++) {
                values[level * CELLS + index] = function.applyAsDouble((index + 0.5) * cell);
            }
            cell *= (double) REFINED_CELLS / CELLS;
        }
    }

    /** Draws by the lowest {@link #INDEX_BITS} bits, and by more from the seed if those fall into the tail. */
    double draw(long bits, long seed) {
        int index = (int) bits & (CELLS - 1);
        return index >= REFINED_CELLS ? values[index] : drawTail(Bits.mix(seed));
    }

    private double drawTail(long bits) {
        for (int level = 1; ; level++, bits >>>= INDEX_BITS) {
            int index = (int) bits & (CELLS - 1);
            if (index >= REFINED_CELLS || level == DEPTH) {
                return values[level * CELLS + index];
            }
        }
    }
}
