package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.WholeDoubles;
import io.robustsketches.internal.hash.Bits;

/**
 * What F_p below 2 and entropy share. A dense stable matrix would cost thousands of variates a row, so a key goes to one
 * bucket, which holds a few stable sums and four sums with random signs. A {@link BucketReading} reads them.
 */
abstract class BucketSketch implements Sketch {
    static final int SIGNED_SUMS = 4;

    /** For each bucket: the signed sums, then the subclass's columns. Stable sums are the bits of whole doubles. */
    final long[] cells;

    final int stride;

    private final long multiplier;
    private final int width;
    private final int firstStableColumn;

    BucketSketch(int width, long salt, int stride, int firstStableColumn) {
        this.cells = new long[width * stride];
        this.width = width;
        this.stride = stride;
        this.multiplier = Bits.multiplier(salt);
        this.firstStableColumn = firstStableColumn;
    }

    /** The widths allow for a plateau of heavy keys that weigh this many average buckets each. Smaller errors need less bias. */
    static double plateau(double epsilon) {
        return 2 * Math.max(1, Math.sqrt(0.05 / epsilon));
    }

    abstract BucketReading newReading();

    final long counter(int bucket, int column) {
        return cells[bucket * stride + column];
    }

    /** Adds a row to its bucket's signed sums, by the bits just below the bucket's, and returns where it starts. */
    final int addSigned(long hash, long weight) {
        int start = start(hash);
        cells[start] += Bits.signed(weight, hash, 28);
        cells[start + 1] += Bits.signed(weight, hash, 29);
        cells[start + 2] += Bits.signed(weight, hash, 30);
        cells[start + 3] += Bits.signed(weight, hash, 31);
        return start;
    }

    final long hash(long fingerprint) {
        return fingerprint * multiplier;
    }

    private int start(long hash) {
        return Bits.cell(hash, width) * stride;
    }

    final double stable(int index) {
        return Double.longBitsToDouble(cells[index]);
    }

    final void addStable(int index, double term) {
        cells[index] = Double.doubleToRawLongBits(stable(index) + term);
    }

    /** Adds one stable column of another sketch's bucket. */
    void mergeStable(int start, int column, double sum) {
        addStable(start + column, sum);
    }

    @Override
    public void merge(Sketch other) {
        BucketSketch wide = (BucketSketch) other;
        int fold = wide.width() / width();
        for (int bucket = 0; bucket < wide.width(); bucket++) {
            int from = bucket * stride;
            int start = bucket / fold * stride;
            for (int column = 0; column < firstStableColumn; column++) {
                cells[start + column] += wide.cells[from + column];
            }
            for (int column = firstStableColumn; column < stride; column++) {
                mergeStable(start, column, wide.stable(from + column));
            }
        }
    }

    @Override
    public double estimate() {
        BucketReading reading = newReading();
        return reading.fromParts(reading.sumParts());
    }

    @Override
    public final Running running() {
        return new Running() {
            private BucketReading reading = newReading();
            private double parts = reading.sumParts();
            private int rowsSinceReading;

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                int bucket = Bits.cell(hash(fingerprint), width);
                double before = reading.part(bucket);
                add(fingerprint, weight);
                parts += reading.part(bucket) - before;
                if (++rowsSinceReading >= width) {
                    reading = newReading();
                    parts = reading.sumParts();
                    rowsSinceReading = 0;
                }
                return reading.fromParts(parts);
            }
        };
    }

    @Override
    public final int width() {
        return width;
    }

    @Override
    public final long heapBytes() {
        return 80 + (long) Long.BYTES * cells.length;
    }

    @Override
    public void write(ByteWriter out) {
        for (int column = 0; column < stride; column++) {
            int first = column;
            out.writePacked(
                    width(),
                    bucket -> first < firstStableColumn
                            ? cells[bucket * stride + first]
                            : WholeDoubles.toLong(stable(bucket * stride + first)));
        }
    }

    @Override
    public void read(ByteReader in) {
        for (int column = 0; column < stride; column++) {
            int first = column;
            in.readPacked(width(), (bucket, counter) -> {
                cells[bucket * stride + first] = first < firstStableColumn
                        ? counter
                        : Double.doubleToRawLongBits(WholeDoubles.toDouble(counter));
            });
        }
    }
}
