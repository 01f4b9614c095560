package io.robustsketches.plugin.window;

import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.trino.spi.block.BlockBuilder;

/** The answer for the rows that are in a frame now. */
interface FrameAnswer {
    /**
     * Adds a row, or with {@code sign} -1 takes it out again.
     *
     * @param number the row's place in its partition
     * @return false if this form of the answer cannot, so that the frame must go on with exact counts
     */
    boolean change(FrameRow row, int number, int sign);

    /**
     * Called before each row of a frame that starts at its partition's first row and has only grown so far.
     *
     * @return false if the frame must go on with exact counts
     */
    default boolean beforeGrowing(WindowColumns partition) {
        return true;
    }

    /** The number of distinct values, or of positions, that it holds an entry for. */
    int entries();

    /** What it takes, and what its next row may allocate. */
    long neededBytes();

    void output(BlockBuilder out);

    /** The form that takes any change if {@code isExact}, and else the one that suits a frame which grows in order. */
    static FrameAnswer of(FrameRows rows, WindowColumns columns, boolean isExact) {
        Kind kind = rows.spec().kind();
        if (kind instanceof SlidingKind sliding) {
            return isExact ? new UnorderedSlidingAnswer(sliding) : new OrderedSlidingAnswer(sliding, rows, columns);
        }
        if (kind instanceof HeavyHitterKind hitters) {
            return new HeavyHitterAnswer(hitters, rows);
        }
        if (kind instanceof TopKKind top) {
            return new TopKAnswer(top, rows);
        }
        if (kind instanceof ProfileKind profile) {
            return new ProfileAnswer(profile, rows);
        }
        Measure measure = ((FrequencyKind) kind).measure();
        return new StatisticAnswer(measure.statistic(), measure::framePlan, rows);
    }
}
