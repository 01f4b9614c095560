package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.CounterUpdates;
import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A CountSketch that can be searched. The first seven rows place a key by ever longer prefixes of its fingerprint, so a
 * heavy key can be traced through them a few bits at a time; the last two use the whole fingerprint, and confirm it.
 */
final class PrefixCounters {
    static final int ROWS = 9;
    static final int PREFIX_ROWS = 7;
    /** The rows that use the whole fingerprint, of which the last prefix row is one. */
    static final int VOTING_ROWS = 3;

    private static final long[] MULTIPLIERS =
            LongStream.range(0, ROWS).map(Bits::multiplier).toArray();

    private final Counters counters;
    private final int width;
    private final int[] shifts = new int[ROWS];

    PrefixCounters(int width) {
        this.width = width;
        this.counters = new Counters(ROWS * width);
        int firstShift = Long.numberOfLeadingZeros(width) - 2;
        for (int row = 0; row < PREFIX_ROWS; row++) {
            shifts[row] = firstShift * (PREFIX_ROWS - 1 - row) / (PREFIX_ROWS - 1);
        }
    }

    /** A key's sign in each row. Long values have four of them flipped, which tells them from those that decrypt. */
    static long signs(long fingerprint, boolean isLong) {
        return Bits.mix(fingerprint) ^ (isLong ? 0b010_101_010 : 0);
    }

    /** How many low bits of a fingerprint the row ignores. */
    int shift(int row) {
        return shifts[row];
    }

    private int index(int row, long prefix) {
        return row * width + Bits.cell(prefix * MULTIPLIERS[row], width);
    }

    long atPrefix(int row, long prefix) {
        return counters.get(index(row, prefix));
    }

    /** One row's estimate of a key's count. */
    long estimate(int row, long fingerprint, long signs) {
        return Bits.signed(atPrefix(row, fingerprint >>> shifts[row]), signs, row);
    }

    long estimate(long fingerprint, long signs) {
        long[] estimates = new long[ROWS];
        Arrays.setAll(estimates, row -> estimate(row, fingerprint, signs));
        Arrays.sort(estimates);
        return estimates[ROWS / 2];
    }

    void add(long fingerprint, long signs, long weight) {
        for (int row = 0; row < ROWS; row++) {
            counters.add(index(row, fingerprint >>> shifts[row]), Bits.signed(weight, signs, row));
        }
    }

    /**
     * Adds a batch, a row of counters at a time. For each key, it counts in how many of the last {@link #VOTING_ROWS} rows
     * the estimate is above the bar: a cheap first look at who may be a candidate.
     */
    void addAll(CounterUpdates keys, long[] signs, long bar, long[] votes) {
        for (int row = 0; row < ROWS; row++) {
            keys.locate(shifts[row], MULTIPLIERS[row], (long) row * width, width);
            keys.sign(signs, row);
            if (row < ROWS - VOTING_ROWS) {
                keys.addTo(counters);
            } else {
                keys.addAndVote(counters, bar, votes);
            }
        }
    }

    boolean isAbove(long fingerprint, long signs, long bar) {
        int above = 0;
        for (int row = 0; row < ROWS; row++) {
            above += estimate(row, fingerprint, signs) > bar ? 1 : 0;
        }
        return above > ROWS / 2;
    }

    void merge(PrefixCounters other) {
        counters.addFolded(other.counters);
    }

    double squares(int row) {
        return counters.sumOfSquares(row * width, (row + 1) * width);
    }

    double secondMoment() {
        return IntStream.range(0, ROWS).mapToDouble(this::squares).sorted().toArray()[ROWS / 2];
    }

    /** How many rows hold a counter at least this large. */
    long rowsReaching(double magnitude) {
        return IntStream.range(0, ROWS)
                .filter(row -> IntStream.range(row * width, (row + 1) * width)
                        .mapToLong(counters::get)
                        .anyMatch(counter -> Math.abs((double) counter) >= magnitude))
                .count();
    }

    int width() {
        return width;
    }

    long heapBytes() {
        return 80 + counters.heapBytes();
    }

    void write(ByteWriter out) {
        counters.write(out);
    }

    void read(ByteReader in) {
        counters.read(in);
    }
}
