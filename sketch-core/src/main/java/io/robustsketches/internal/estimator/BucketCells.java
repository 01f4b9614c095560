package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.WholeDoubles;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a {@link BucketSketch}: for each bucket some exact counters, and then stable sums, which are whole doubles.
 *
 * <p>Stable sums have heavy tails, so in any sketch a few are huge while most fit 32 bits. Those few carry their excess
 * into a map. If the map fills, all cells widen to 64 bits.
 */
final class BucketCells {
    private static final int CELLS_PER_CARRY = 64;
    private static final int[] WIDENED = {};
    private static final long[] NOT_YET = {};

    final int stride;
    private final int counters;

    int[] narrow = WIDENED;
    /** A counter, or the bits of a double. */
    long[] wide = NOT_YET;
    /** What a narrow cell's value is short of, in the form of a wide cell. */
    private @Nullable Int2LongOpenHashMap carries;

    BucketCells(int buckets, int stride, int counters, boolean startNarrow) {
        this.stride = stride;
        this.counters = counters;
        if (startNarrow) {
            narrow = new int[buckets * stride];
        } else {
            wide = new long[buckets * stride];
        }
    }

    boolean isNarrow() {
        return wide.length == 0;
    }

    long counter(int index) {
        return isNarrow() ? narrow[index] + carried(index) : wide[index];
    }

    double stable(int index) {
        return isNarrow()
                ? narrow[index] + Double.longBitsToDouble(carried(index))
                : Double.longBitsToDouble(wide[index]);
    }

    private long carried(int index) {
        return carries == null ? 0 : carries.get(index);
    }

    void addCounter(int index, long change) {
        if (!isNarrow()) {
            wide[index] += change;
        } else if (!addIfItFits(index, (double) change)) {
            carry(index, counter(index) + change);
        }
    }

    void addStable(int index, double term) {
        if (!isNarrow()) {
            addWide(index, term);
        } else if (!addIfItFits(index, term)) {
            carry(index, Double.doubleToRawLongBits(stable(index) + term));
        }
    }

    /** Only once the cells are wide. */
    void addWide(int index, double term) {
        wide[index] = Double.doubleToRawLongBits(Double.longBitsToDouble(wide[index]) + term);
    }

    private boolean addIfItFits(int index, double term) {
        double sum = narrow[index] + term;
        boolean fits = Math.abs(sum) < Counters.NARROW_LIMIT;
        if (fits) {
            narrow[index] = (int) sum;
        }
        return fits;
    }

    private void carry(int index, long whole) {
        Int2LongOpenHashMap map = carries == null ? new Int2LongOpenHashMap(2) : carries;
        carries = map;
        map.put(index, whole);
        narrow[index] = 0;
        if (map.size() > narrow.length / CELLS_PER_CARRY) {
            wide = IntStream.range(0, narrow.length)
                    .mapToLong(
                            cell -> cell % stride < counters ? counter(cell) : Double.doubleToRawLongBits(stable(cell)))
                    .toArray();
            narrow = WIDENED;
            carries = null;
        }
    }

    /** Call after adding to narrow cells directly, if any then shows an {@link Counters#excess}. */
    void carryExcess(int start) {
        for (int column = 0; column < stride; column++) {
            if (column < counters) {
                addCounter(start + column, 0);
            } else {
                addStable(start + column, 0);
            }
        }
    }

    /** Adds cells of as many buckets or a multiple of that, unless either are wide. Returns whether it did. */
    boolean addIfNarrow(BucketCells other) {
        if (!isNarrow() || !other.isNarrow()) {
            return false;
        }
        int fold = other.narrow.length / narrow.length;
        for (int start = 0, from = 0; from < other.narrow.length; start += stride) {
            for (int part = 0; part < fold; part++, from += stride) {
                addBucket(start, other.narrow, from);
            }
        }
        if (other.carries != null) {
            for (Int2LongMap.Entry carry : other.carries.int2LongEntrySet()) {
                int column = carry.getIntKey() % stride;
                int index = carry.getIntKey() / stride / fold * stride + column;
                if (column < counters) {
                    addCounter(index, carry.getLongValue());
                } else {
                    addStable(index, Double.longBitsToDouble(carry.getLongValue()));
                }
            }
        }
        return true;
    }

    private void addBucket(int start, int[] others, int from) {
        if (isNarrow()) {
            int excess = 0;
            for (int column = 0; column < stride; column++) {
                excess |= Counters.excess(narrow[start + column] += others[from + column]);
            }
            if (excess < 0) {
                carryExcess(start);
            }
            return;
        }
        for (int column = 0; column < stride; column++) {
            if (column < counters) {
                wide[start + column] += others[from + column];
            } else {
                addWide(start + column, others[from + column]);
            }
        }
    }

    long heapBytes() {
        long carried = carries == null ? 0 : 96 + 12L * HashCommon.arraySize(carries.size(), Hash.DEFAULT_LOAD_FACTOR);
        return 48 + (long) Integer.BYTES * narrow.length + (long) Long.BYTES * wide.length + carried;
    }

    /** Column by column, since a column's cells are alike in size. */
    void write(ByteWriter out) {
        int buckets = (narrow.length + wide.length) / stride;
        for (int column = 0; column < stride; column++) {
            int first = column;
            out.writePacked(
                    buckets,
                    bucket -> first < counters
                            ? counter(bucket * stride + first)
                            : WholeDoubles.toLong(stable(bucket * stride + first)));
        }
    }

    /** Fills cells that are all zero. */
    void read(ByteReader in) {
        int buckets = (narrow.length + wide.length) / stride;
        for (int column = 0; column < stride; column++) {
            int first = column;
            in.readPacked(buckets, (bucket, stored) -> {
                if (first < counters) {
                    addCounter(bucket * stride + first, stored);
                } else {
                    addStable(bucket * stride + first, WholeDoubles.toDouble(stored));
                }
            });
        }
    }
}
