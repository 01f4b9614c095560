package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Arrays;

/** The sketch of {@link RowCount}, which needs no randomness. */
final class RowCounter implements Sketch {

    private final int width;
    private long rows;

    RowCounter(int width) {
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
        rows += ((RowCounter) other).rows;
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
