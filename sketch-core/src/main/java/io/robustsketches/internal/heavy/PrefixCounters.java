package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.PackedArray;
import io.robustsketches.internal.hash.Bits;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * A CountSketch of nine repetitions that can be searched. The first seven place a value by ever longer prefixes of its
 * fingerprint, so a heavy value can be traced through them a few bits at a time. The last two use the whole
 * fingerprint, and confirm it.
 */
final class PrefixCounters {
    static final int REPETITIONS = 9;
    static final int PREFIX_REPETITIONS = 7;

    private static final long[] MULTIPLIERS =
            LongStream.range(0, REPETITIONS).map(Bits::multiplier).toArray();

    private final Counters counters;
    private final int width;
    private final int[] shifts = new int[REPETITIONS];

    PrefixCounters(int width) {
        this(width, new Counters(REPETITIONS * width));
    }

    private PrefixCounters(int width, Counters counters) {
        this.width = width;
        this.counters = counters;
        int firstShift = Long.numberOfLeadingZeros(width) - 2;
        for (int repetition = 0; repetition < PREFIX_REPETITIONS; repetition++) {
            shifts[repetition] = firstShift * (PREFIX_REPETITIONS - 1 - repetition) / (PREFIX_REPETITIONS - 1);
        }
    }

    /**
     * A value's sign in each repetition. Long values have four signs flipped, which tells them from the values that
     * decrypt.
     */
    static long signs(long fingerprint, boolean isLong) {
        return Bits.mix(fingerprint) ^ flips(isLong);
    }

    static long flips(boolean isLong) {
        return isLong ? 0b010_101_010 : 0;
    }

    /** How many low bits of a fingerprint the repetition ignores. */
    int shift(int repetition) {
        return shifts[repetition];
    }

    /** How many bits a prefix repetition adds to the one before it. */
    int endingBits(int repetition) {
        return shifts[repetition - 1] - shifts[repetition];
    }

    int index(int repetition, long prefix) {
        return repetition * width + Bits.cell(prefix * MULTIPLIERS[repetition], width);
    }

    /** A value's counter in each repetition. */
    IntStream indexes(long fingerprint) {
        return IntStream.range(0, REPETITIONS).map(repetition -> index(repetition, fingerprint >>> shifts[repetition]));
    }

    long counter(int index) {
        return counters.get(index);
    }

    static long multiplier(int repetition) {
        return MULTIPLIERS[repetition];
    }

    /** Whether either repetition after the prefixes holds more than this magnitude for a fingerprint. */
    boolean isLargeInLastRepetitions(long fingerprint, long magnitude) {
        return Math.abs(counter(index(REPETITIONS - 2, fingerprint))) > magnitude
                || Math.abs(counter(index(REPETITIONS - 1, fingerprint))) > magnitude;
    }

    /** One repetition's estimate of a value's count. */
    long estimate(int repetition, long fingerprint, long signs) {
        return Bits.signed(counter(index(repetition, fingerprint >>> shifts[repetition])), signs, repetition);
    }

    /** The median of the repetitions' estimates. */
    long estimate(long fingerprint, boolean isLong) {
        long signs = signs(fingerprint, isLong);
        long[] estimates = new long[REPETITIONS];
        for (int repetition = 0; repetition < REPETITIONS; repetition++) {
            estimates[repetition] = estimate(repetition, fingerprint, signs);
        }
        return medianOfNine(estimates);
    }

    /** In three triples: the median of the largest minimum, the middle median and the smallest maximum. It has no branch. */
    private static long medianOfNine(long[] numbers) {
        long largestMinimum = Long.MIN_VALUE;
        long smallestMaximum = Long.MAX_VALUE;
        for (int first = 0; first < REPETITIONS; first += 3) {
            largestMinimum = Math.max(
                    largestMinimum, Math.min(Math.min(numbers[first], numbers[first + 1]), numbers[first + 2]));
            smallestMaximum = Math.min(
                    smallestMaximum, Math.max(Math.max(numbers[first], numbers[first + 1]), numbers[first + 2]));
        }
        long middleMedian = median(
                median(numbers[0], numbers[1], numbers[2]),
                median(numbers[3], numbers[4], numbers[5]),
                median(numbers[6], numbers[7], numbers[8]));
        return median(largestMinimum, middleMedian, smallestMaximum);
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

    Counters counters() {
        return counters;
    }

    void merge(PrefixCounters other) {
        counters.addFolded(other.counters);
    }

    PrefixCounters copy() {
        PrefixCounters copy = new PrefixCounters(width);
        copy.merge(this);
        return copy;
    }

    /** {@code factor * this - otherFactor * other}, rounded. With both factors 1, it is exact. */
    PrefixCounters minus(double factor, PrefixCounters other, double otherFactor) {
        PrefixCounters difference = new PrefixCounters(width);
        for (int index = 0; index < counters.length(); index++) {
            difference.counters.add(index, scale(counter(index), factor) - scale(other.counter(index), otherFactor));
        }
        return difference;
    }

    private static long scale(long counter, double factor) {
        return factor == 1 ? counter : Math.round(factor * (double) counter);
    }

    MagnitudeHistogram histogram() {
        return new MagnitudeHistogram(counters);
    }

    /** A read-only copy in as few bits as the counters need. */
    Estimates pack() {
        PackedArray packed = new PackedArray(counters.length(), counters::get);
        return new Estimates(new PrefixCounters(width, new Counters(0)), packed);
    }

    /** Packed counters, and an empty sketch that knows where a value's are. */
    record Estimates(PrefixCounters layout, PackedArray packed) {
        long estimate(long fingerprint, boolean isLong) {
            long signs = signs(fingerprint, isLong);
            long[] estimates = new long[REPETITIONS];
            for (int repetition = 0; repetition < REPETITIONS; repetition++) {
                long counter = packed.get(layout.index(repetition, fingerprint >>> layout.shift(repetition)));
                estimates[repetition] = Bits.signed(counter, signs, repetition);
            }
            return medianOfNine(estimates);
        }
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

    /** The median, over the repetitions, of each one's largest magnitude. */
    long medianOfMaxima() {
        long[] maxima = new long[REPETITIONS];
        for (int index = 0; index < counters.length(); index++) {
            maxima[index / width] = Math.max(maxima[index / width], Math.abs(counter(index)));
        }
        return medianOfNine(maxima);
    }

    /** How many repetitions hold a counter at least this large. */
    int repetitionsReaching(double magnitude) {
        int reaching = 0;
        for (int start = 0; start < counters.length(); start += width) {
            int index = start;
            while (index < start + width && Math.abs((double) counter(index)) < magnitude) {
                index++;
            }
            reaching += index < start + width ? 1 : 0;
        }
        return reaching;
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
