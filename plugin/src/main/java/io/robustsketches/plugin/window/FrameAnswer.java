package io.robustsketches.plugin.window;

import io.trino.spi.block.BlockBuilder;

/** The answer for the rows that are in a frame now. */
interface FrameAnswer {
    /**
     * Adds a row, or with {@code sign} -1 takes it out again.
     *
     * @param number the row's place in its partition
     * @return false if this form of the answer cannot, so that the frame must go on with the general form
     */
    boolean change(FrameRow row, int number, int sign);

    /** Called between two answers of a frame that starts at its partition's first row and has only grown so far. */
    default void grew(WindowColumns partition) {}

    void output(BlockBuilder out);
}
