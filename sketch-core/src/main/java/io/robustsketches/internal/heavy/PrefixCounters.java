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
    static final int REPETITIONS = 9;
    static final int PREFIX_REPETITIONS = 7;
    /** The last rows, which give a first look at each key as it is added. */
    static final int VOTING_REPETITIONS = 5;

    private static final long[] MULTIPLIERS =
            LongStream.range(0, REPETITIONS).map(Bits::multiplier).toArray();

    private final Counters counters;
    private final int width;
    private final int[] shifts = new int[REPETITIONS];

    PrefixCounters(int width) {
        this.width = width;
        this.counters = new Counters(REPETITIONS * width);
        int firstShift = Long.numberOfLeadingZeros(width) - 2;
        for (int repetition = 0; repetition < PREFIX_REPETITIONS; repetition++) {
            shifts[repetition] = firstShift * (PREFIX_REPETITIONS - 1 - repetition) / (PREFIX_REPETITIONS - 1);
        }
    }

    /** A key's sign in each row. Long values have four of them flipped, which tells them from those that decrypt. */
    static long signs(long fingerprint, boolean isLong) {
        return Bits.mix(fingerprint) ^ flips(isLong);
    }

    static long flips(boolean isLong) {
        return isLong ? 0b010_101_010 : 0;
    }

    /** How many low bits of a fingerprint the row ignores. */
    int shift(int repetition) {
        return shifts[repetition];
    }

    private int index(int repetition, long prefix) {
        return repetition * width + Bits.cell(prefix * MULTIPLIERS[repetition], width);
    }

    long atPrefix(int repetition, long prefix) {
        return counters.get(index(repetition, prefix));
    }

    /** One row's estimate of a key's count. */
    long estimate(int repetition, long fingerprint, long signs) {
        return Bits.signed(atPrefix(repetition, fingerprint >>> shifts[repetition]), signs, repetition);
    }

    /** The median of the rows: that of the largest of three smallest, the middle of three middles, and the least of three largest. */
    long estimate(long fingerprint, boolean isLong) {
        long signs = signs(fingerprint, isLong);
        long smallest = Long.MIN_VALUE;
        long largest = Long.MAX_VALUE;
        long lowMiddle = Long.MAX_VALUE;
        long highMiddle = Long.MIN_VALUE;
        long middles = 0;
        for (int repetition = 0; repetition < REPETITIONS; repetition += 3) {
            long first = estimate(repetition, fingerprint, signs);
            long second = estimate(repetition + 1, fingerprint, signs);
            long third = estimate(repetition + 2, fingerprint, signs);
            smallest = Math.max(smallest, Math.min(Math.min(first, second), third));
            largest = Math.min(largest, Math.max(Math.max(first, second), third));
            long middle = median(first, second, third);
            lowMiddle = Math.min(lowMiddle, middle);
            highMiddle = Math.max(highMiddle, middle);
            middles += middle;
        }
        return median(smallest, middles - lowMiddle - highMiddle, largest);
    }

    private static long median(long first, long second, long third) {
        return Math.max(Math.min(first, second), Math.min(Math.max(first, second), third));
    }

    void add(long fingerprint, boolean isLong, long weight) {
        long signs = signs(fingerprint, isLong);
        for (int repetition = 0; repetition < REPETITIONS; repetition++) {
            counters.add(index(repetition, fingerprint >>> shifts[repetition]), Bits.signed(weight, signs, repetition));
        }
    }

    /**
     * Adds a batch, a row of counters at a time. For each key, it counts in how many of the last {@link #VOTING_REPETITIONS} rows
     * the estimate is above the bar: a cheap first look at who may be a candidate.
     */
    void addAll(CounterUpdates items, long[] signs, long cutoff, long[] votes) {
        for (int repetition = 0; repetition < REPETITIONS; repetition++) {
            items.locate(shifts[repetition], MULTIPLIERS[repetition], (long) repetition * width, width);
            items.sign(signs, repetition);
            if (repetition < REPETITIONS - VOTING_REPETITIONS) {
                items.addTo(counters);
            } else {
                items.addAndVote(counters, cutoff, votes);
            }
        }
    }

    boolean isAbove(long fingerprint, long signs, long cutoff) {
        int above = 0;
        for (int repetition = 0; repetition < REPETITIONS; repetition++) {
            above += estimate(repetition, fingerprint, signs) > cutoff ? 1 : 0;
        }
        return above > REPETITIONS / 2;
    }

    void merge(PrefixCounters other) {
        counters.addFolded(other.counters);
    }

    PrefixCounters copy() {
        PrefixCounters copy = new PrefixCounters(width);
        copy.merge(this);
        return copy;
    }

    PrefixCounters minus(PrefixCounters other) {
        PrefixCounters difference = copy();
        for (int index = 0; index < counters.length(); index++) {
            difference.counters.add(index, -other.counters.get(index));
        }
        return difference;
    }

    /** The magnitudes of all counters, from the smallest. */
    long[] sortedMagnitudes() {
        long[] magnitudes = new long[counters.length()];
        Arrays.setAll(magnitudes, index -> Math.abs(counters.get(index)));
        Arrays.sort(magnitudes);
        return magnitudes;
    }

    double squares(int repetition) {
        return counters.sumOfSquares(repetition * width, (repetition + 1) * width);
    }

    double secondMoment() {
        return IntStream.range(0, REPETITIONS)
                .mapToDouble(this::squares)
                .sorted()
                .toArray()[REPETITIONS / 2];
    }

    /** How many rows hold a counter at least this large. */
    long rowsReaching(double magnitude) {
        return IntStream.range(0, REPETITIONS)
                .filter(repetition -> IntStream.range(repetition * width, (repetition + 1) * width)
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
