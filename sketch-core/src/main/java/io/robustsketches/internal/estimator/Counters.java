package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Arrays;

/** Signed counters that take 32 bits each until one of them needs more. Twice as many then fit a cache, or a flush. */
public final class Counters {
    /** Narrow counters stay within this magnitude, so adding as much again cannot wrap. */
    static final int NARROW_LIMIT = 1 << 30;

    private static final int[] WIDENED = {};
    private static final long[] NOT_YET = {};

    int[] narrow;
    long[] wide = NOT_YET;
    /** No counter is larger than this. While it is below the limit, adding needs no check. */
    private int bound;

    public Counters(int length) {
        narrow = new int[length];
    }

    /** Negative if a counter has left the narrow range. Many can be joined by OR, and tested once. */
    static int excess(int counter) {
        return counter + NARROW_LIMIT;
    }

    /** Notes changes of this total magnitude, and returns whether they are sure to leave all counters narrow. */
    boolean surelyTakes(long magnitude) {
        bound = (int) Math.min(NARROW_LIMIT, bound + Math.min(NARROW_LIMIT, magnitude));
        return bound < NARROW_LIMIT;
    }

    boolean isNarrow() {
        return wide.length == 0;
    }

    public int length() {
        return narrow.length + wide.length;
    }

    public long get(int index) {
        return isNarrow() ? narrow[index] : wide[index];
    }

    public void add(int index, long change) {
        if (isNarrow()) {
            long sum = narrow[index] + change;
            if (sum >= -NARROW_LIMIT && sum < NARROW_LIMIT) {
                narrow[index] = (int) sum;
                bound = Math.max(bound, Math.abs((int) sum));
                return;
            }
            widen();
        }
        wide[index] += change;
    }

    void widen() {
        if (isNarrow()) {
            wide = Arrays.stream(narrow).asLongStream().toArray();
            narrow = WIDENED;
        }
    }

    /** Adds counters of this length, or each run of neighbours in a multiple of it to one counter. */
    public void addFolded(Counters other) {
        int fold = other.length() / length();
        if (fold == 1 && isNarrow() && other.isNarrow()) {
            addNarrow(other);
            return;
        }
        for (int index = 0; index < length(); index++) {
            long sum = 0;
            for (int part = index * fold; part < (index + 1) * fold; part++) {
                sum += other.get(part);
            }
            add(index, sum);
        }
    }

    private void addNarrow(Counters other) {
        int[] own = narrow;
        int[] others = other.narrow;
        for (int index = 0; index < own.length; index++) {
            own[index] += others[index];
        }
        if (!surelyTakes(other.bound) && Arrays.stream(own).anyMatch(counter -> excess(counter) < 0)) {
            widen();
        }
    }

    public double sumOfSquares(int from, int to) {
        double sum = 0;
        for (int index = from; index < to; index++) {
            double counter = (double) get(index);
            sum += counter * counter;
        }
        return sum;
    }

    public long heapBytes() {
        return 48 + (long) Integer.BYTES * narrow.length + (long) Long.BYTES * wide.length;
    }

    public void write(ByteWriter out) {
        out.writePacked(length(), this::get);
    }

    /** Fills counters that are all zero. */
    public void read(ByteReader in) {
        in.readPacked(length(), this::add);
    }
}
