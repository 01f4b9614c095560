package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Adds a run of rows to {@link PrefixCounters}, one repetition at a time. All indexes are worked out first, in a loop that
 * becomes vector code, and the processor can then wait on many cache misses at once.
 *
 * <p>Each repetition that estimates a row's value above a cutoff, once that row is added, gives the row a vote. So the rows
 * with a majority are those whose median is above the cutoff, and finding them reads no counter again.
 */
final class RunUpdate {
    /** A row's marks are its sign in each repetition, and above those its votes. */
    private static final int VOTE_SHIFT = PrefixCounters.REPETITIONS;

    private static final int MAJORITY = PrefixCounters.REPETITIONS / 2 + 1;

    /** A query may hold many sketches, so the arrays belong to the thread. */
    private static final ThreadLocal<RunUpdate> OF_THREAD = ThreadLocal.withInitial(RunUpdate::new);

    private final int[] marks = new int[HeavyHitterSketch.LONG_RUN];

    /** In one repetition: the index of each row's counter, and once the row is added, that counter. */
    private final int[] cellOfRow = new int[marks.length];

    /** The rows of a run that may become candidates, counted from its first. */
    record Sample(int first, int spacing, long cutoff) {}

    private RunUpdate() {}

    /**
     * Adds up to {@link HeavyHitterSketch#LONG_RUN} rows, and gives the visitor the sampled ones with most of the votes.
     *
     * @param isLong null if all values are short
     */
    static void add(PrefixCounters target, Run run, @Nullable IntPredicate isLong, Sample sample, IntConsumer elected) {
        RunUpdate update = OF_THREAD.get();
        update.setSigns(run, isLong);
        update.addAndVote(target, run, sample.cutoff());
        for (int row = sample.first(); row < run.size(); row += sample.spacing()) {
            if (update.marks[row] >= MAJORITY << VOTE_SHIFT) {
                elected.accept(run.from() + row);
            }
        }
    }

    private void setSigns(Run run, @Nullable IntPredicate isLong) {
        long[] fingerprints = run.fingerprints();
        int from = run.from();
        for (int row = 0; row < run.size(); row++) {
            marks[row] = (int) PrefixCounters.signs(fingerprints[from + row], false) & ((1 << VOTE_SHIFT) - 1);
        }
        for (int row = 0; isLong != null && row < run.size(); row++) {
            marks[row] ^= (int) PrefixCounters.flips(isLong.test(from + row));
        }
    }

    private void addAndVote(PrefixCounters target, Run run, long cutoff) {
        int[] cells = target.counters().uncheckedFor(run);
        for (int repetition = 0; repetition < PrefixCounters.REPETITIONS; repetition++) {
            setIndexes(target, repetition, run);
            if (cells.length > 0) {
                addUnchecked(cells, repetition, run);
                vote(repetition, run.size(), (int) Math.min(cutoff, Counters.INT_LIMIT - 1));
            } else {
                addCheckedAndVote(target.counters(), repetition, run, cutoff);
            }
        }
    }

    private void setIndexes(PrefixCounters target, int repetition, Run run) {
        long[] fingerprints = run.fingerprints();
        long multiplier = PrefixCounters.multiplier(repetition);
        int shift = target.shift(repetition);
        int width = target.width();
        int from = run.from();
        for (int row = 0; row < run.size(); row++) {
            cellOfRow[row] = repetition * width + Bits.cell((fingerprints[from + row] >>> shift) * multiplier, width);
        }
    }

    private int sign(int row, int repetition) {
        return marks[row] << (31 - repetition) >> 31 | 1;
    }

    private void addUnchecked(int[] cells, int repetition, Run run) {
        long[] weights = run.weights();
        for (int row = 0; weights == null && row < run.size(); row++) {
            cellOfRow[row] = cells[cellOfRow[row]] += sign(row, repetition);
        }
        for (int row = 0; weights != null && row < run.size(); row++) {
            cellOfRow[row] = cells[cellOfRow[row]] += sign(row, repetition) * (int) weights[run.from() + row];
        }
    }

    private void vote(int repetition, int rows, int cutoff) {
        for (int row = 0; row < rows; row++) {
            marks[row] += (cutoff - sign(row, repetition) * cellOfRow[row]) >>> 31 << VOTE_SHIFT;
        }
    }

    private void addCheckedAndVote(Counters counters, int repetition, Run run, long cutoff) {
        for (int row = 0; row < run.size(); row++) {
            counters.add(cellOfRow[row], sign(row, repetition) * run.weight(run.from() + row));
            marks[row] += sign(row, repetition) * counters.get(cellOfRow[row]) > cutoff ? 1 << VOTE_SHIFT : 0;
        }
    }
}
