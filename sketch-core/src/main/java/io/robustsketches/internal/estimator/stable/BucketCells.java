package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.WholeDoubles;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.hash.Words;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a {@link BucketSketch}: for each bucket some exact counters, and then stable sums, which are whole doubles.
 *
 * <p>Stable sums have heavy tails, so in any sketch a few are huge while most fit 32 bits. Those few carry their excess
 * into a map. If the map fills, all cells widen to 64 bits.
 *
 * <p>32-bit cells are stored with a bias that keeps them from 0 to below 2^31. One 64-bit addition then changes two
 * neighbours, and their top bits show whether either has left its range.
 */
public final class BucketCells {
    private static final int CELLS_PER_CARRY = 64;
    private static final int BIAS = Counters.INT_LIMIT;
    private static final long TOP_BITS = 0x8000_0000_8000_0000L;
    private static final VarHandle CELL = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final byte[] NO_INTS = {};
    private static final long[] NO_LONGS = {};

    final int stride;
    private final int counters;

    private byte[] ints = NO_INTS;
    /** A counter, or the bits of a double. */
    long[] longs = NO_LONGS;
    /** The part of a cell's value that its 32 bits do not hold, in the form of a 64-bit cell. */
    private @Nullable Int2LongOpenHashMap carries;

    /** A bit for each cell that is in the map, which saves the look-up for all others. */
    private long[] carryFilter = NO_LONGS;

    BucketCells(int buckets, int stride, int counters, boolean starts32Bit) {
        this.stride = stride;
        this.counters = counters;
        WorkingMemory.reserve((long) (starts32Bit ? Integer.BYTES : Long.BYTES) * buckets * stride);
        if (starts32Bit) {
            ints = new byte[Integer.BYTES * buckets * stride];
            setInt(0, 0);
            for (int filled = Integer.BYTES; filled < ints.length; filled *= 2) {
                System.arraycopy(ints, 0, ints, filled, Math.min(filled, ints.length - filled));
            }
        } else {
            longs = new long[buckets * stride];
        }
    }

    public boolean is32Bit() {
        return longs.length == 0;
    }

    private int length() {
        return ints.length / Integer.BYTES + longs.length;
    }

    private int ints(int index) {
        return (int) CELL.get(ints, Integer.BYTES * index) - BIAS;
    }

    private void setInt(int index, int value) {
        CELL.set(ints, Integer.BYTES * index, value + BIAS);
    }

    /** The changes of two neighbouring cells as one number, which may be multiplied by a weight. */
    public static long pair(int first, int second) {
        return first + ((long) second << Integer.SIZE);
    }

    /**
     * Adds changes of less than the 32-bit limit to nine 32-bit cells: four pairs and a single one. Returns false, and changes
     * nothing, if any would leave its range.
     */
    public boolean addNine(int start, long first, long second, long third, long fourth, int last) {
        byte[] bytes = ints;
        int offset = Integer.BYTES * start;
        last += (int) CELL.get(bytes, offset + 4 * Long.BYTES);
        first += Words.get(bytes, offset);
        second += Words.get(bytes, offset + Long.BYTES);
        third += Words.get(bytes, offset + 2 * Long.BYTES);
        fourth += Words.get(bytes, offset + 3 * Long.BYTES);
        if (((first | second | third | fourth | last) & TOP_BITS) != 0) {
            return false;
        }
        Words.set(bytes, offset, first);
        Words.set(bytes, offset + Long.BYTES, second);
        Words.set(bytes, offset + 2 * Long.BYTES, third);
        Words.set(bytes, offset + 3 * Long.BYTES, fourth);
        CELL.set(bytes, offset + 4 * Long.BYTES, last);
        return true;
    }

    /** The same for five pairs and a single cell. */
    public boolean addEleven(int start, long first, long second, long third, long fourth, long fifth, int last) {
        byte[] bytes = ints;
        int offset = Integer.BYTES * start;
        last += (int) CELL.get(bytes, offset + 5 * Long.BYTES);
        first += Words.get(bytes, offset);
        second += Words.get(bytes, offset + Long.BYTES);
        third += Words.get(bytes, offset + 2 * Long.BYTES);
        fourth += Words.get(bytes, offset + 3 * Long.BYTES);
        fifth += Words.get(bytes, offset + 4 * Long.BYTES);
        if (((first | second | third | fourth | fifth | last) & TOP_BITS) != 0) {
            return false;
        }
        Words.set(bytes, offset, first);
        Words.set(bytes, offset + Long.BYTES, second);
        Words.set(bytes, offset + 2 * Long.BYTES, third);
        Words.set(bytes, offset + 3 * Long.BYTES, fourth);
        Words.set(bytes, offset + 4 * Long.BYTES, fifth);
        CELL.set(bytes, offset + 5 * Long.BYTES, last);
        return true;
    }

    long counter(int index) {
        return is32Bit() ? ints(index) + carried(index) : longs[index];
    }

    public double stable(int index) {
        return is32Bit()
                ? ints(index) + Double.longBitsToDouble(carried(index))
                : Double.longBitsToDouble(longs[index]);
    }

    private long carried(int index) {
        return carries == null || (carryFilter[index >>> 6] & 1L << index) == 0 ? 0 : carries.get(index);
    }

    public void addCounter(int index, long change) {
        if (!is32Bit()) {
            longs[index] += change;
        } else if (!addIfItFits(index, (double) change)) {
            carry(index, counter(index) + change);
        }
    }

    public void addStable(int index, double term) {
        if (!is32Bit()) {
            add64Bit(longs, index, term);
        } else if (!addIfItFits(index, term)) {
            carry(index, Double.doubleToRawLongBits(stable(index) + term));
        }
    }

    static void add64Bit(long[] longs, int index, double term) {
        longs[index] = Double.doubleToRawLongBits(Double.longBitsToDouble(longs[index]) + term);
    }

    private boolean addIfItFits(int index, double term) {
        double sum = ints(index) + term;
        boolean fits = Math.abs(sum) < Counters.INT_LIMIT;
        if (fits) {
            setInt(index, (int) sum);
        }
        return fits;
    }

    private void carry(int index, long whole) {
        Int2LongOpenHashMap map = carries == null ? new Int2LongOpenHashMap(2) : carries;
        carries = map;
        carryFilter = carryFilter.length == 0 ? new long[length() / Long.SIZE + 1] : carryFilter;
        carryFilter[index >>> 6] |= 1L << index;
        map.put(index, whole);
        setInt(index, 0);
        if (map.size() > length() / CELLS_PER_CARRY) {
            WorkingMemory.reserve((long) Long.BYTES * length());
            WorkingMemory.release(ints.length);
            longs = IntStream.range(0, length())
                    .mapToLong(
                            cell -> cell % stride < counters ? counter(cell) : Double.doubleToRawLongBits(stable(cell)))
                    .toArray();
            ints = NO_INTS;
            carries = null;
            carryFilter = NO_LONGS;
        }
    }

    /**
     * Adds the cells of as many buckets, or of a multiple of that, if both sides have 32-bit cells. Returns whether it
     * did.
     */
    boolean addIf32Bit(BucketCells other) {
        if (!is32Bit() || !other.is32Bit()) {
            return false;
        }
        int fold = other.length() / length();
        if (fold == 1) {
            addInts(other);
        } else {
            foldInts(other, fold);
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

    private void addInts(BucketCells other) {
        for (int index = 0; index < other.length(); index++) {
            index = addPairsWhileTheyFit(other.ints, index);
            if (index < other.length()) {
                add(index, index % stride, other.ints(index));
            }
        }
    }

    /** Returns the first cell that it has not added. */
    private int addPairsWhileTheyFit(byte[] others, int from) {
        byte[] own = ints;
        int offset = Integer.BYTES * from;
        for (; offset <= own.length - Long.BYTES; offset += Long.BYTES) {
            long sum = Words.get(own, offset) + Words.get(others, offset) - pair(BIAS, BIAS);
            if ((sum & TOP_BITS) != 0) {
                break;
            }
            Words.set(own, offset, sum);
        }
        return offset / Integer.BYTES;
    }

    /** Adds each run of so many buckets to one. It reads two neighbouring cells at a time. */
    private void foldInts(BucketCells other, int fold) {
        byte[] others = other.ints;
        int bucketBytes = Integer.BYTES * stride;
        for (int start = 0, from = 0; from < others.length; start += stride, from += fold * bucketBytes) {
            for (int column = 0; column < stride; column += 2) {
                // An odd last column is read with the one before it.
                int firstColumn = Math.min(column, stride - 2);
                long firstSum = -(long) BIAS * fold;
                long secondSum = firstSum;
                for (int part = 0, offset = from + Integer.BYTES * firstColumn;
                        part < fold;
                        part++, offset += bucketBytes) {
                    long pair = Words.get(others, offset);
                    firstSum += (int) pair;
                    secondSum += pair >>> Integer.SIZE;
                }
                if (firstColumn == column) {
                    add(start + column, column, firstSum);
                }
                add(start + firstColumn + 1, firstColumn + 1, secondSum);
            }
        }
    }

    private void add(int index, int column, long change) {
        if (column < counters) {
            addCounter(index, change);
        } else {
            addStable(index, (double) change);
        }
    }

    /**
     * Rounds the stable sums to a power of two that lies so many bits below their median. It rounds up or down at random, so
     * that even a batch far smaller than that is right on average.
     */
    void coarsen(int bits, long nonce) {
        int buckets = length() / stride;
        int[] exponents = IntStream.range(0, Math.min(buckets, 63))
                .map(bucket -> Math.getExponent(stable(bucket * stride + counters)))
                .sorted()
                .toArray();
        int dropped = exponents[exponents.length / 2] - bits;
        double unit = Math.scalb(1.0, dropped);
        for (int bucket = 0; bucket < buckets && dropped > 0; bucket++) {
            for (int index = bucket * stride + counters; index < (bucket + 1) * stride; index++) {
                double sum = stable(index);
                double below = Math.floor(sum / unit) * unit;
                double chance = (double) (Bits.mix(Bits.mix(nonce) + index) >>> 11) * 0x1p-53;
                addStable(index, below - sum + (chance * unit < sum - below ? unit : 0));
            }
        }
    }

    /** The low bits that are zero in every stable sum. */
    private int commonZeros() {
        int zeros = Long.SIZE - 2;
        for (int index = 0; index < length() && zeros > 0; index++) {
            double sum = index % stride < counters ? 0 : Math.abs(stable(index));
            if (sum != 0) {
                int shift = Math.max(0, Math.getExponent(sum) - 52);
                zeros = Math.min(zeros, shift + Long.numberOfTrailingZeros((long) Math.scalb(sum, -shift)));
            }
        }
        return zeros;
    }

    long heapBytes() {
        long carried = carries == null ? 0 : 96 + 12L * HashCommon.arraySize(carries.size(), Hash.DEFAULT_LOAD_FACTOR);
        return 48 + ints.length + (long) Long.BYTES * (longs.length + carryFilter.length) + carried;
    }

    /** Column by column, since a column's cells are alike in size. */
    void write(ByteWriter out) {
        int zeros = out.version() > 1 ? commonZeros() : 0;
        if (out.version() > 1) {
            out.writeByte(zeros);
        }
        double perUnit = Math.scalb(1.0, -zeros);
        long[] stored = newColumn();
        for (int column = 0; column < stride; column++) {
            int shift = column < counters ? 0 : zeros;
            for (int bucket = 0, index = column; bucket < stored.length; bucket++, index += stride) {
                if (is32Bit() && carried(index) == 0) {
                    stored[bucket] = (long) ints(index) >> shift;
                } else {
                    stored[bucket] = column < counters ? counter(index) : WholeDoubles.toLong(stable(index) * perUnit);
                }
            }
            out.writePacked(stored);
        }
    }

    private long[] newColumn() {
        WorkingMemory.reserve((long) Long.BYTES * length() / stride);
        WorkingMemory.release((long) Long.BYTES * length() / stride);
        return new long[length() / stride];
    }

    /** Fills cells that are all zero. */
    void read(ByteReader in) {
        double unit = Math.scalb(1.0, in.version() > 1 ? in.readByte() : 0);
        long[] stored = newColumn();
        for (int column = 0; column < stride; column++) {
            in.readPacked(stored);
            for (int bucket = 0, index = column; bucket < stored.length; bucket++, index += stride) {
                if (is32Bit()
                        && (column < counters || unit == 1)
                        && stored[bucket] > -Counters.INT_LIMIT
                        && stored[bucket] < Counters.INT_LIMIT) {
                    setInt(index, (int) stored[bucket]);
                } else if (column < counters) {
                    addCounter(index, stored[bucket]);
                } else {
                    double sum = WholeDoubles.toDouble(stored[bucket]) * unit;
                    in.check(Double.isFinite(sum), "a number is not finite");
                    addStable(index, sum);
                }
            }
        }
    }
}
