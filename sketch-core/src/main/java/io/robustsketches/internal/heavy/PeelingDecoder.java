package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import io.robustsketches.internal.hash.Bits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Finds the heavy keys in a copy of the counters. Known candidates are subtracted first. A key that was spread over many
 * partial states was a candidate in none, so what stands out after that is traced through the prefix rows.
 */
final class PeelingDecoder {
    /** Candidates below this part of the bar are mostly noise, and subtracting them would add more. */
    private static final double PEELED = 0.3;
    /** The part of the bar that a counter on a traced path must reach: about four deviations of a row's noise. */
    private static final double TRACED = 0.45;
    /** A key that must be reported leaves at least this part of the bar in most rows. */
    private static final double SUSPECT = 0.85;

    private static final int SUSPECT_ROWS = 6;
    private static final int MAX_STEPS = 1 << 26;
    private static final int MAX_SEARCHES = 32;

    private final PrefixCounters residue;
    private final double cutoff;
    private final boolean signed;
    private final List<Candidate> found = new ArrayList<>();
    private final List<Candidate> traced = new ArrayList<>();
    private int steps;
    /** Each search starts somewhere else, in case the last was cut short. */
    private long searchOffset;

    /** Counts may be below zero if they are {@code signed}, as changes are. */
    PeelingDecoder(PrefixCounters counters, double cutoff, boolean signed) {
        this.residue = counters.copy();
        this.signed = signed;
        this.cutoff = cutoff;
    }

    /** Every key with a sizeable count, given the names of some. */
    Collection<Candidate> findAll(ValueDictionary dictionary) {
        Arrays.stream(dictionary.fingerprints())
                .mapToObj(fingerprint -> new Candidate(fingerprint, dictionary.isLong(fingerprint), 0))
                .map(item -> item.withCount(residualCount(item)))
                .filter(item -> size(item.count()) >= PEELED * cutoff)
                .sorted(Candidate.LARGEST_FIRST)
                .filter(item -> size(residualCount(item)) >= PEELED * cutoff)
                .forEachOrdered(this::peel);
        // Another heavy key may cancel a counter on the path, so a second search forgives one row.
        for (int search = 0, forgiven = 0; search < MAX_SEARCHES && forgiven <= 1 && mayHideMore(); search++) {
            forgiven += peelTraced(forgiven) ? 0 : 1;
        }
        if (mayHideMore()) {
            throw new SketchException("Too many values are spread thinly near the threshold to tell them apart: "
                    + "change threshold, or sum the rows of each value first and use the weighted form");
        }
        Map<Long, Candidate> totals = new HashMap<>();
        for (Candidate item : found) {
            totals.merge(item.fingerprint(), item, (first, again) -> first.withCount(first.count() + again.count()));
        }
        totals.replaceAll((fingerprint, item) -> item.withCount(item.count() + residualCount(item)));
        return totals.values();
    }

    private double size(long count) {
        return signed ? Math.abs((double) count) : (double) count;
    }

    private boolean mayHideMore() {
        return residue.rowsReaching(SUSPECT * cutoff) >= SUSPECT_ROWS;
    }

    private long residualCount(Candidate item) {
        return residue.estimate(item.fingerprint(), item.isLong());
    }

    private void peel(Candidate item) {
        long count = residualCount(item);
        residue.add(item.fingerprint(), item.isLong(), -count);
        found.add(item.withCount(count));
    }

    /** Returns whether the search made headway. One that is cut short still thins the counters for the next. */
    private boolean peelTraced(int forgiven) {
        traced.clear();
        steps = 0;
        searchOffset = Bits.mix(searchOffset + 1);
        trace(0, 0, Long.SIZE, forgiven);
        int before = found.size();
        // A near miss shares most rows with a real key, and vanishes once that key is peeled.
        for (int agreeing = PrefixCounters.REPETITIONS; agreeing >= PrefixCounters.REPETITIONS - 1; agreeing--) {
            for (Candidate item : traced) {
                if (agreeingRows(item) >= agreeing) {
                    peel(item);
                }
            }
        }
        return found.size() > before;
    }

    private void trace(int repetition, long prefix, int shift, int forgiven) {
        if (repetition == PrefixCounters.PREFIX_REPETITIONS) {
            Stream.of(new Candidate(prefix, false, 0), new Candidate(prefix, true, 0))
                    .filter(item -> agreeingRows(item) >= PrefixCounters.REPETITIONS - 1)
                    .forEach(traced::add);
            steps += 64;
            return;
        }
        int bits = shift - residue.shift(repetition);
        for (long ending = 0; ending < 1L << bits && steps < MAX_STEPS; ending++, steps++) {
            long longer = prefix << bits | ((ending + searchOffset) & ((1L << bits) - 1));
            boolean heavy = Math.abs((double) residue.atPrefix(repetition, longer)) >= TRACED * cutoff;
            if (heavy || forgiven > 0) {
                trace(repetition + 1, longer, residue.shift(repetition), heavy ? forgiven : forgiven - 1);
            }
        }
    }

    private int agreeingRows(Candidate item) {
        long signs = PrefixCounters.signs(item.fingerprint(), item.isLong());
        int above = 0;
        int below = 0;
        for (int repetition = 0; repetition < PrefixCounters.REPETITIONS; repetition++) {
            double estimate = (double) residue.estimate(repetition, item.fingerprint(), signs);
            above += estimate >= TRACED * cutoff ? 1 : 0;
            below += estimate <= -TRACED * cutoff ? 1 : 0;
        }
        return signed ? Math.max(above, below) : above;
    }
}
