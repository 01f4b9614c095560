package io.robustsketches.internal.sliding;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * F_0 over a sliding window, by the k minimum values of Bar-Yossef et al. It keeps a value's latest position if fewer
 * than k later values have a smaller fingerprint. So every look-back has its k smallest fingerprints, and the estimate
 * is (k - 1) over the k-th, as a fraction of the range. Its relative variance is 1 / (k - 2).
 */
public final class RecentDistinct extends SlidingWindow {
    private static final int MIN_SAMPLE = 64;

    private static final int LONG_BUFFER_ROWS = 1 << 19;

    private final int sample;
    /** The rows that were thinned out, which limit how many values there can be. */
    private final RowTally dropped;

    private int bufferRows;
    private long compactedRows;

    public RecentDistinct(double epsilon, long span) {
        super(span);
        sample = (int) sample(epsilon);
        dropped = new RowTally((long) Math.ceil(4 / epsilon));
        bufferRows = 4 * sample;
    }

    private static double sample(double epsilon) {
        return Math.max(MIN_SAMPLE, Math.ceil(Statistic.DEVIATIONS * Statistic.DEVIATIONS / (epsilon * epsilon)));
    }

    /** The memory that each doubling of the window's values adds, with the buffer. */
    public static double heapBytesPerDoubling(double epsilon) {
        return sample(epsilon) * 4 * Long.BYTES;
    }

    @Override
    int bufferRows() {
        return bufferRows;
    }

    @Override
    void compact() {
        compactedRows += rows.size();
        rows.sort();
        rows.dropFirst(rows.firstAfter(edge(span), 0, rows.size()));
        thin(rows, dropped);

        // Each pass costs about sample * ln(buffer / sample) heap operations, so a long stream earns a longer buffer.
        bufferRows = Math.max(4 * Math.max(sample, rows.size()), (int) Math.min(LONG_BUFFER_ROWS, compactedRows / 2));
        rows.planFor(bufferRows);
    }

    private void thin(RowBuffer sorted, RowTally tally) {
        BitSet kept = new BitSet(sorted.size());
        SmallestFingerprints smallest = new SmallestFingerprints(Math.min(sample, sorted.size()));
        CountTable seen = new CountTable(Math.min(sorted.size(), 7 * sample));
        long[] fingerprints = sorted.fingerprints();
        for (int row = sorted.size() - 1; row >= 0; row = lastAtMost(fingerprints, row - 1, smallest.limit())) {
            if (seen.add(fingerprints[row], 1) == 1) {
                kept.set(row);
                smallest.add(fingerprints[row]);
            }
        }
        tally.add(sorted, kept, latest(), edge(span));
        sorted.retain(kept);
    }

    /** The last row up to a given one whose fingerprint is within a limit, or -1. Few are, so this loop stands apart. */
    private static int lastAtMost(long[] fingerprints, int upTo, long limit) {
        int row = upTo;
        while (row >= 0 && fingerprints[row] > limit) {
            row--;
        }
        return row;
    }

    @Override
    public void merge(SlidingWindow other) {
        super.merge(other);
        dropped.merge(((RecentDistinct) other).dropped, latest(), edge(span));
    }

    @Override
    public Reading estimate(long lookBack) {
        Position edge = edge(lookBack);
        WorkingMemory.reserve(2L * Long.BYTES * rows.size());
        long[] inside = IntStream.range(0, rows.size())
                .filter(row -> rows.isAfter(row, edge))
                .mapToLong(row -> rows.fingerprints()[row])
                .toArray();
        long[] distinct =
                Arrays.stream(inside).sorted().distinct().limit(sample).toArray();
        if (distinct.length < sample) {
            return Reading.exact(distinct.length);
        }
        double fraction = Math.max(0x1p-53, (double) distinct[sample - 1] * 0x1p-64 + 0.5);
        return new Reading(Math.max(sample, (sample - 1) / fraction), false, dropped.after(edge, inside.length));
    }

    @Override
    public boolean isExact() {
        return estimate(span).isExact();
    }

    @Override
    public long heapBytes() {
        return 48 + rows.heapBytes() + dropped.heapBytes();
    }

    @Override
    public int formatVersion() {
        return 2;
    }

    @Override
    public void write(ByteWriter out) {
        RowBuffer sorted = rows.sortedAfter(edge(span));
        RowTally tally = dropped.copy();
        thin(sorted, tally);
        sorted.write(out);
        tally.write(out);
    }

    @Override
    public void read(ByteReader in) {
        readRows(in);
        dropped.read(in, latest());
        bufferRows = 4 * Math.max(sample, rows.size());
    }
}
