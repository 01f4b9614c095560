package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Adds a run of rows to {@link PrefixCounters}, one repetition at a time. All indexes are worked out first, in a loop that
 * becomes vector code, and the processor can then wait on many cache misses at once.
 *
 * <p>Rows at a given spacing also get a vote from each of the last repetitions that estimates them above a cutoff: a cheap
 * filter for candidates.
 */
final class RunUpdate {
    private static final int VOTING_REPETITIONS = 5;

    /** A query may hold many sketches, so the arrays belong to the thread. */
    private static final ThreadLocal<RunUpdate> OF_THREAD = ThreadLocal.withInitial(RunUpdate::new);

    private final int[] signs = new int[HeavyHitterSketch.LONG_RUN];
    private final int[] indexes = new int[signs.length];
    private final byte[] votes = new byte[signs.length];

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
        update.addAndVote(target, run, sample);
        for (int row = sample.first(); row < run.size(); row += sample.spacing()) {
            if (update.votes[row] > VOTING_REPETITIONS / 2) {
                elected.accept(run.from() + row);
            }
        }
    }

    private void setSigns(Run run, @Nullable IntPredicate isLong) {
        long[] fingerprints = run.fingerprints();
        int from = run.from();
        for (int row = 0; row < run.size(); row++) {
            signs[row] = (int) PrefixCounters.signs(fingerprints[from + row], false);
        }
        for (int row = 0; isLong != null && row < run.size(); row++) {
            signs[row] ^= (int) PrefixCounters.flips(isLong.test(from + row));
        }
    }

    private void addAndVote(PrefixCounters target, Run run, Sample sample) {
        Arrays.fill(votes, 0, run.size(), (byte) 0);
        int[] cells = target.counters().uncheckedFor(run);
        for (int repetition = 0; repetition < PrefixCounters.REPETITIONS; repetition++) {
            setIndexes(target, repetition, run);
            if (cells.length > 0) {
                addUnchecked(cells, repetition, run);
            } else {
                addChecked(target.counters(), repetition, run);
            }
            if (repetition >= PrefixCounters.REPETITIONS - VOTING_REPETITIONS) {
                vote(target.counters(), repetition, run.size(), sample);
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
            indexes[row] = repetition * width + Bits.cell((fingerprints[from + row] >>> shift) * multiplier, width);
        }
    }

    private int sign(int row, int repetition) {
        return signs[row] << (31 - repetition) >> 31 | 1;
    }

    private void addUnchecked(int[] cells, int repetition, Run run) {
        long[] weights = run.weights();
        for (int row = 0; weights == null && row < run.size(); row++) {
            cells[indexes[row]] += sign(row, repetition);
        }
        for (int row = 0; weights != null && row < run.size(); row++) {
            cells[indexes[row]] += sign(row, repetition) * (int) weights[run.from() + row];
        }
    }

    private void addChecked(Counters counters, int repetition, Run run) {
        for (int row = 0; row < run.size(); row++) {
            counters.add(indexes[row], sign(row, repetition) * run.weight(run.from() + row));
        }
    }

    private void vote(Counters counters, int repetition, int rows, Sample sample) {
        long cutoff = sample.cutoff();
        int spacing = sample.spacing();
        for (int row = sample.first(); row < rows; row += spacing) {
            votes[row] += (byte) ((cutoff - sign(row, repetition) * counters.get(indexes[row])) >>> 63);
        }
    }
}
