package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Arrays;

/** F_1 without deletions is the number of rows, and needs no randomness. */
final class RowCount implements Sketch {
    static final Statistic STATISTIC =
            new Statistic(1, false, new Statistic.Variances(0, 0), 0, 0, (width, salt) -> new RowCount(width));

    private final int width;
    private long rows;

    private RowCount(int width) {
        this.width = width;
    }

    @Override
    public void add(long fingerprint, long weight) {
        rows += weight;
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        rows += Arrays.stream(weights, from, to).sum();
    }

    @Override
    public void merge(Sketch other) {
        rows += ((RowCount) other).rows;
    }

    @Override
    public double estimate() {
        return (double) rows;
    }

    @Override
    public Running running() {
        return (fingerprint, weight) -> {
            add(fingerprint, weight);
            return estimate();
        };
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public long heapBytes() {
        return 24;
    }

    @Override
    public void write(ByteWriter out) {
        out.writeUnsigned(rows);
    }

    @Override
    public void read(ByteReader in) {
        rows = in.readAtMost(Long.MAX_VALUE);
    }
}
