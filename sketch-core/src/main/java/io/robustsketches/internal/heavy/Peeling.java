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
final class Peeling {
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
    private final double bar;
    private final boolean signed;
    private final List<Found> found = new ArrayList<>();
    private final List<Found> traced = new ArrayList<>();
    private int steps;
    /** Each search starts somewhere else, in case the last was cut short. */
    private long searchOffset;

    /** Counts may be below zero if they are {@code signed}, as changes are. */
    Peeling(PrefixCounters counters, double bar, boolean signed) {
        this.residue = counters.copy();
        this.signed = signed;
        this.bar = bar;
    }

    /** Every key with a sizeable count, given the names of some. */
    Collection<Found> findAll(Names names) {
        Arrays.stream(names.fingerprints())
                .mapToObj(fingerprint -> new Found(fingerprint, names.isLong(fingerprint), 0))
                .map(key -> key.withCount(residualCount(key)))
                .filter(key -> size(key.count()) >= PEELED * bar)
                .sorted(Found.LARGEST_FIRST)
                .filter(key -> size(residualCount(key)) >= PEELED * bar)
                .forEachOrdered(this::peel);
        // Another heavy key may cancel a counter on the path, so a second search forgives one row.
        for (int search = 0, forgiven = 0; search < MAX_SEARCHES && forgiven <= 1 && mayHideMore(); search++) {
            forgiven += peelTraced(forgiven) ? 0 : 1;
        }
        if (mayHideMore()) {
            throw new SketchException("Too many values are spread thinly near the threshold to tell them apart: "
                    + "change threshold, or sum the rows of each value first and use the weighted form");
        }
        Map<Long, Found> totals = new HashMap<>();
        for (Found key : found) {
            totals.merge(key.fingerprint(), key, (first, again) -> first.withCount(first.count() + again.count()));
        }
        totals.replaceAll((fingerprint, key) -> key.withCount(key.count() + residualCount(key)));
        return totals.values();
    }

    private double size(long count) {
        return signed ? Math.abs((double) count) : (double) count;
    }

    private boolean mayHideMore() {
        return residue.rowsReaching(SUSPECT * bar) >= SUSPECT_ROWS;
    }

    private long residualCount(Found key) {
        return residue.estimate(key.fingerprint(), key.isLong());
    }

    private void peel(Found key) {
        long count = residualCount(key);
        residue.add(key.fingerprint(), key.isLong(), -count);
        found.add(key.withCount(count));
    }

    /** Returns whether the search made headway. One that is cut short still thins the counters for the next. */
    private boolean peelTraced(int forgiven) {
        traced.clear();
        steps = 0;
        searchOffset = Bits.mix(searchOffset + 1);
        trace(0, 0, Long.SIZE, forgiven);
        int before = found.size();
        // A near miss shares most rows with a real key, and vanishes once that key is peeled.
        for (int agreeing = PrefixCounters.ROWS; agreeing >= PrefixCounters.ROWS - 1; agreeing--) {
            for (Found key : traced) {
                if (agreeingRows(key) >= agreeing) {
                    peel(key);
                }
            }
        }
        return found.size() > before;
    }

    private void trace(int row, long prefix, int shift, int forgiven) {
        if (row == PrefixCounters.PREFIX_ROWS) {
            Stream.of(new Found(prefix, false, 0), new Found(prefix, true, 0))
                    .filter(key -> agreeingRows(key) >= PrefixCounters.ROWS - 1)
                    .forEach(traced::add);
            steps += 64;
            return;
        }
        int bits = shift - residue.shift(row);
        for (long ending = 0; ending < 1L << bits && steps < MAX_STEPS; ending++, steps++) {
            long longer = prefix << bits | ((ending + searchOffset) & ((1L << bits) - 1));
            boolean heavy = Math.abs((double) residue.atPrefix(row, longer)) >= TRACED * bar;
            if (heavy || forgiven > 0) {
                trace(row + 1, longer, residue.shift(row), heavy ? forgiven : forgiven - 1);
            }
        }
    }

    private int agreeingRows(Found key) {
        long signs = PrefixCounters.signs(key.fingerprint(), key.isLong());
        int above = 0;
        int below = 0;
        for (int row = 0; row < PrefixCounters.ROWS; row++) {
            double estimate = (double) residue.estimate(row, key.fingerprint(), signs);
            above += estimate >= TRACED * bar ? 1 : 0;
            below += estimate <= -TRACED * bar ? 1 : 0;
        }
        return signed ? Math.max(above, below) : above;
    }
}
