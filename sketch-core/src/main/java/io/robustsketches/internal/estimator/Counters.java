package io.robustsketches.internal.estimator;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;

/** Signed counters that take 32 bits each until one of them needs 64. That halves their memory and cache misses. */
public final class Counters {
    /** 32-bit counters stay within this magnitude, so adding as much again cannot wrap. */
    public static final int INT_LIMIT = 1 << 30;

    private static final int[] NO_INTS = {};
    private static final long[] NO_LONGS = {};

    private int[] ints;
    private long[] longs = NO_LONGS;
    /** No counter is larger than this. While it is below the limit, adding needs no check. */
    private int bound;

    public Counters(int length) {
        WorkingMemory.reserve((long) Integer.BYTES * length);
        ints = new int[length];
    }

    /** Negative if a counter has left the 32-bit range. Many can be joined by OR, and tested once. */
    public static int excess(int counter) {
        return counter + INT_LIMIT;
    }

    /**
     * Records changes of this total magnitude, and returns whether they are sure to leave all counters within 32 bits.
     */
    private boolean surelyTakes(long magnitude) {
        bound = (int) Math.min(INT_LIMIT, bound + Math.min(INT_LIMIT, magnitude));
        return bound < INT_LIMIT;
    }

    /**
     * The 32-bit counters, for a loop that adds a run to them without checks. The array is empty if that could overflow,
     * and the caller must then use {@link #add}.
     */
    public int[] uncheckedFor(Run run) {
        return uncheckedFor(run.addMagnitudes(0));
    }

    /** The same for any changes that move no counter by more than this. */
    public int[] uncheckedFor(long magnitude) {
        if (is32Bit() && bound == INT_LIMIT && magnitude < INT_LIMIT / ints.length) {
            // The bound assumes that nothing cancels. Small changes take long to use it up again, which pays for this
            // pass.
            bound = Arrays.stream(ints).map(Math::abs).max().orElse(0);
            if (bound > INT_LIMIT / 2) {
                promoteTo64Bit();
            }
        }
        return is32Bit() && surelyTakes(magnitude) ? ints : NO_INTS;
    }

    private boolean is32Bit() {
        return longs.length == 0;
    }

    public int length() {
        return ints.length + longs.length;
    }

    public long get(int index) {
        return is32Bit() ? ints[index] : longs[index];
    }

    public void add(int index, long change) {
        if (is32Bit()) {
            long sum = ints[index] + change;
            if (sum >= -INT_LIMIT && sum < INT_LIMIT) {
                ints[index] = (int) sum;
                bound = Math.max(bound, Math.abs((int) sum));
                return;
            }
            promoteTo64Bit();
        }
        longs[index] += change;
    }

    private void promoteTo64Bit() {
        if (is32Bit()) {
            WorkingMemory.reserve((long) Long.BYTES * ints.length);
            WorkingMemory.release((long) Integer.BYTES * ints.length);
            longs = Arrays.stream(ints).asLongStream().toArray();
            ints = NO_INTS;
        }
    }

    /** Adds counters of this length, or each run of neighbours in a multiple of it to one counter. */
    public void addFolded(Counters other) {
        int fold = other.length() / length();
        if (fold == 1 && is32Bit() && other.is32Bit()) {
            add32Bit(other);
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

    private void add32Bit(Counters other) {
        int[] own = ints;
        int[] others = other.ints;
        for (int index = 0; index < own.length; index++) {
            own[index] += others[index];
        }
        if (!surelyTakes(other.bound) && Arrays.stream(own).anyMatch(counter -> excess(counter) < 0)) {
            promoteTo64Bit();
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
        return 48 + (long) Integer.BYTES * ints.length + (long) Long.BYTES * longs.length;
    }

    public void write(ByteWriter out) {
        out.writePacked(length(), this::get);
    }

    /** Fills counters that are all zero. */
    public void read(ByteReader in) {
        int start = in.position();
        int width = in.readPackedInts(ints);
        if (width < Integer.SIZE - 1) {
            bound = 1 << width;
        } else {
            in.seek(start);
            Arrays.fill(ints, 0);
            in.readPacked(length(), this::add);
        }
    }
}
