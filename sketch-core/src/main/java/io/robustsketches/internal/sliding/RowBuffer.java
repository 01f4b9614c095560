package io.robustsketches.internal.sliding;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.RowBatch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Fingerprints with their positions, kept as they came until they are sorted. */
final class RowBuffer {
    /** Stands for all zeros: few streams have positions finer than a microsecond. */
    private static final int[] NO_PICOS = {};

    /** From this many rows on, copying them often costs more than slack does. */
    private static final int LARGE = 1 << 17;

    private long[] ticks;
    private long[] fingerprints;
    private int[] picos = NO_PICOS;
    private int size;
    private boolean sorted = true;

    /** Growth stops here for as long as that is enough. */
    private int plannedRows;

    RowBuffer(int capacity) {
        WorkingMemory.reserve(2L * Long.BYTES * capacity);
        ticks = new long[capacity];
        fingerprints = new long[capacity];
    }

    void add(long fingerprint, long rowTicks, int rowPicos) {
        if (size == ticks.length) {
            grow(1);
        }
        if (rowPicos != 0 && picos.length == 0) {
            picos = new int[ticks.length];
        }
        if (picos.length > 0) {
            picos[size] = rowPicos;
        }
        ticks[size] = rowTicks;
        fingerprints[size] = fingerprint;
        sorted &= size == 0 || compare(size - 1, size) <= 0;
        size++;
    }

    /** Adds rows in whole ticks that are in order among themselves. */
    void addRun(long[] runFingerprints, long[] runTicks, int from, int to) {
        int count = to - from;
        if (size + count > ticks.length) {
            grow(count);
        }
        System.arraycopy(runTicks, from, ticks, size, count);
        System.arraycopy(runFingerprints, from, fingerprints, size, count);
        if (picos.length > 0) {
            Arrays.fill(picos, size, size + count, 0);
        }
        sorted &= size == 0 || compare(size - 1, size) <= 0;
        size += count;
    }

    private void grow(int more) {
        // Little slack while it is small, since with many groups these arrays are most of a query's memory.
        int wanted = size + more + (size >= LARGE && size < plannedRows ? size : size / 4);
        resize(size + more <= plannedRows ? Math.min(wanted, plannedRows) : wanted);
    }

    /** Tells how many rows it will have to hold. It gives memory back once a burst has left the window. */
    void planFor(int rows) {
        plannedRows = rows + RowBatch.CAPACITY;
        if (ticks.length / 2 > rows) {
            resize(Math.max(size, rows));
        }
    }

    private void resize(int capacity) {
        WorkingMemory.reserve(2L * Long.BYTES * capacity);
        WorkingMemory.release(2L * Long.BYTES * ticks.length);
        ticks = Arrays.copyOf(ticks, capacity);
        fingerprints = Arrays.copyOf(fingerprints, capacity);
        picos = picos.length == 0 ? picos : Arrays.copyOf(picos, capacity);
    }

    /** A sorted copy of the rows that come after a position. */
    RowBuffer sortedAfter(Position edge) {
        RowBuffer copy = new RowBuffer(size);
        int firstInside = isInOrder() ? firstAfter(edge, 0, size) : size;
        if (firstInside < size) {
            copy.addRun(fingerprints, ticks, firstInside, size);
            return copy;
        }
        for (int row = 0; row < size; row++) {
            if (isAfter(row, edge)) {
                copy.add(fingerprints[row], ticks[row], picos(row));
            }
        }
        copy.sort();
        return copy;
    }

    void retain(BitSet keep) {
        int kept = 0;
        for (int row = keep.nextSetBit(0); row >= 0; row = keep.nextSetBit(row + 1)) {
            copy(row, this, kept++, 1);
        }
        size = kept;
    }

    /** Drops the rows up to a position, if the middle row and at least half of all are among them. */
    void dropIfMostlyBefore(Position edge) {
        if (isAfter(size / 2, edge)) {
            return;
        }
        if (sorted) {
            dropFirst(firstAfter(edge, 0, size));
            return;
        }
        int inside = 0;
        for (int row = 0; row < size; row++) {
            inside += isAfter(row, edge) ? 1 : 0;
        }
        if (inside <= size / 2) {
            BitSet keep = new BitSet(size);
            IntStream.range(0, size).filter(row -> isAfter(row, edge)).forEach(keep::set);
            retain(keep);
        }
    }

    void dropFirst(int count) {
        if (count > 0) {
            copy(count, this, 0, size - count);
            size -= count;
        }
    }

    void copy(int from, RowBuffer target, int to, int count) {
        if (count == 1) {
            target.ticks[to] = ticks[from];
            target.fingerprints[to] = fingerprints[from];
        } else {
            System.arraycopy(ticks, from, target.ticks, to, count);
            System.arraycopy(fingerprints, from, target.fingerprints, to, count);
        }
        if (picos.length > 0) {
            System.arraycopy(picos, from, target.picos, to, count);
        }
    }

    /** Rows with equal positions keep their order. */
    void sort() {
        if (sorted) {
            return;
        }
        RowBuffer spare = new RowBuffer(ticks.length);
        spare.picos = picos.length == 0 ? NO_PICOS : new int[picos.length];
        while (!sorted) {
            Cancellation.checkIfLong(size);
            sorted = MergePass.run(this, spare);
            swapArrays(spare);
        }
        WorkingMemory.release(spare.heapBytes());
    }

    int endOfRun(int start) {
        int end = Math.min(size, start + 1);
        while (end < size && (ticks[end - 1] < ticks[end] || compare(end - 1, end) <= 0)) {
            end++;
        }
        return end;
    }

    private void swapArrays(RowBuffer other) {
        long[] ownTicks = ticks;
        long[] ownFingerprints = fingerprints;
        int[] ownPicos = picos;
        ticks = other.ticks;
        fingerprints = other.fingerprints;
        picos = other.picos;
        other.ticks = ownTicks;
        other.fingerprints = ownFingerprints;
        other.picos = ownPicos;
    }

    int compare(int first, int second) {
        return ticks[first] == ticks[second]
                ? Integer.compare(picos(first), picos(second))
                : Long.compare(ticks[first], ticks[second]);
    }

    /** In sorted rows, the first within a range that comes after a position; the range's end if none does. */
    int firstAfter(Position edge, int from, int to) {
        while (from < to) {
            int middle = (from + to) >>> 1;
            if (isAfter(middle, edge)) {
                to = middle;
            } else {
                from = middle + 1;
            }
        }
        return from;
    }

    boolean isAfter(int row, Position edge) {
        return edge.isBefore(ticks[row], picos(row));
    }

    int size() {
        return size;
    }

    /** Whether its positions are whole ticks that never fall. */
    boolean isInOrder() {
        return sorted && picos.length == 0;
    }

    long[] ticks() {
        return ticks;
    }

    long ticks(int row) {
        return ticks[row];
    }

    int picos(int row) {
        return picos.length == 0 ? 0 : picos[row];
    }

    Position position(int row) {
        return new Position(ticks[row], picos(row));
    }

    long[] fingerprints() {
        return fingerprints;
    }

    long heapBytes() {
        return 64 + 2L * Long.BYTES * ticks.length + (long) Integer.BYTES * picos.length;
    }

    /** Writes sorted rows. */
    void write(ByteWriter out) {
        out.writeUnsigned(size);
        out.writeBoolean(picos.length > 0);
        for (int row = 0; row < size; row++) {
            out.writeLong(fingerprints[row]);
            out.writeSigned(row == 0 ? ticks[0] : ticks[row] - ticks[row - 1]);
            if (picos.length > 0) {
                out.writeUnsigned(picos[row]);
            }
        }
    }

    static RowBuffer read(ByteReader in) {
        int size = in.readLength(Long.BYTES + 1);
        boolean hasPicos = in.readBoolean();
        RowBuffer rows = new RowBuffer(size);
        long ticks = 0;
        for (int row = 0; row < size; row++) {
            long fingerprint = in.readLong();
            ticks += in.readSigned();
            rows.add(fingerprint, ticks, hasPicos ? (int) in.readAtMost(Position.PICOS_PER_TICK - 1) : 0);
        }
        in.check(size > 0 && rows.sorted, "its rows are missing or out of order");
        return rows;
    }
}
