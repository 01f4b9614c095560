package io.robustsketches.internal.sliding;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.RowBatch;

/** Rows by position, in any order, that answer for any look-back up to a span. */
public abstract sealed class SlidingWindow permits SlidingFramework, RecentDistinct {
    final long span;
    RowBuffer rows;

    private long latestTicks = Long.MIN_VALUE;
    private int latestPicos;

    /** An answer, whether no sketch had a part in it, and how many rows the look-back may hold. */
    public record Reading(double value, boolean isExact, Range rows) {
        static Reading exact(double value) {
            return new Reading(value, true, Range.ANY);
        }
    }

    SlidingWindow(long span) {
        this.span = span;
        this.rows = new RowBuffer(1);
    }

    public final void add(long fingerprint, long ticks, int picos) {
        if (ticks > latestTicks || (ticks == latestTicks && picos > latestPicos)) {
            latestTicks = ticks;
            latestPicos = picos;
        } else if (Long.compareUnsigned(latestTicks - ticks, span) > 0) {
            return;
        }
        rows.add(fingerprint, ticks, picos);
        makeRoom(1);
    }

    /** Rows that come in order are copied all at once, even if they are late. */
    public final void addAll(RowBatch batch, int from, int to) {
        if (to - from > 1 && latestPicos == 0 && batch.isInOrder(from, to)) {
            addRun(batch.fingerprints(), batch.ticks(), from, to);
            return;
        }
        for (int row = from; row < to; row++) {
            add(batch.fingerprints()[row], batch.ticks()[row], batch.picos(row));
        }
    }

    private void addRun(long[] fingerprints, long[] ticks, int from, int to) {
        latestTicks = Math.max(latestTicks, ticks[to - 1]);
        if (edge(span).isBefore(ticks[to - 1], 0)) {
            rows.addRun(fingerprints, ticks, from, to);
            makeRoom(to - from);
        }
    }

    /** At each power of two, expired rows go even from a buffer that never fills. */
    private void makeRoom(int added) {
        int size = rows.size();
        if (size >= bufferRows()) {
            long usedBefore = WorkingMemory.used() - heapBytes();
            compact();
            WorkingMemory.releaseTo(usedBefore + heapBytes());
        } else if (size >= 64 && size - added < Integer.highestOneBit(size)) {
            rows.dropIfMostlyBefore(edge(span));
        }
    }

    /** Leaves the other window as it is. */
    public void merge(SlidingWindow other) {
        RowBuffer theirs = other.rows;
        int inRuns = latestPicos == 0 && theirs.isInOrder() ? theirs.size() / RowBatch.CAPACITY * RowBatch.CAPACITY : 0;
        for (int row = 0; row < inRuns; row += RowBatch.CAPACITY) {
            addRun(theirs.fingerprints(), theirs.ticks(), row, row + RowBatch.CAPACITY);
        }
        for (int row = inRuns; row < theirs.size(); row++) {
            add(theirs.fingerprints()[row], theirs.ticks(row), theirs.picos(row));
        }
    }

    /** The last position outside the look-back. */
    final Position edge(long lookBack) {
        return latest().minus(lookBack);
    }

    public final Position latest() {
        return new Position(latestTicks, latestPicos);
    }

    final void readRows(ByteReader in) {
        rows = RowBuffer.read(in);
        latestTicks = rows.ticks(rows.size() - 1);
        latestPicos = rows.picos(rows.size() - 1);
    }

    abstract int bufferRows();

    /** Makes room in the buffer. The newest row always stays. */
    abstract void compact();

    public abstract Reading estimate(long lookBack);

    public abstract boolean isExact();

    public abstract long heapBytes();

    /** The version of the format that {@link #write} follows. */
    public abstract int formatVersion();

    public abstract void write(ByteWriter out);

    /** Fills an empty window. */
    public abstract void read(ByteReader in);
}
