package io.robustsketches.testing;

import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.stored.Stored;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Sketches of two streams under one seed, each read back from its bytes. */
public final class Pairs {
    private Pairs() {}

    /** The values of a range, twice each, so that the rows set no limit on their number. */
    public static Stored range(double epsilon, long seed, long from, long to) {
        Feeder feeder = new Feeder(Measured.moment(0).plain(epsilon), seed);
        LongStream.range(from, to).forEach(item -> feeder.add(item, 2));
        return Stored.read(feeder.summary().toBytes());
    }

    public static Stored of(Kind kind, long seed, long[] counts) {
        return Stored.read(Feeder.of(kind, seed, counts).toBytes());
    }

    /** The same counts times a factor, on values that are so many further on. */
    public static long[] shifted(long[] counts, int shift, long factor) {
        return IntStream.range(0, counts.length + shift)
                .mapToLong(item -> item < shift ? 0 : factor * counts[item - shift])
                .toArray();
    }

    /** By its definition: the mean of each side's relative entropy to their mixture. */
    public static double divergence(long[] first, long[] second) {
        double firstRows = (double) Arrays.stream(first).sum();
        double secondRows = (double) Arrays.stream(second).sum();
        double sum = 0;
        for (int item = 0; item < Math.max(first.length, second.length); item++) {
            double one = item < first.length ? (double) first[item] / firstRows : 0;
            double other = item < second.length ? (double) second[item] / secondRows : 0;
            sum += (one == 0 ? 0 : one * Math.log(2 * one / (one + other)))
                    + (other == 0 ? 0 : other * Math.log(2 * other / (one + other)));
        }
        return sum / 2 / Math.log(2);
    }
}
