package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;

/**
 * F_0 with deletions. Each cell of each {@link Levels level} sums its keys' counts times random odd numbers, so it is
 * zero when they are all gone, and otherwise only once in about 4,000 times.
 */
final class LinearDistinctSketch implements Sketch {
    /** Levels are allocated when a key first reaches them; a million keys reach this many. */
    private static final int TYPICAL_LEVELS = 20;

    static final Statistic STATISTIC =
            new Statistic(0, false, Levels.VARIANCES, TYPICAL_LEVELS * Long.BYTES, 30, LinearDistinctSketch::new);

    private static final long[] UNREACHED = {};

    private final long[][] levels = new long[Levels.COUNT][];
    private final int width;
    private final long multiplier;
    private int reached;

    private LinearDistinctSketch(int width, long salt) {
        this.width = width;
        this.multiplier = Bits.multiplier(salt);
        Arrays.fill(levels, UNREACHED);
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = fingerprint * multiplier;
        level(Levels.of(hash))[Bits.cell(hash, width)] += weight * (Bits.mix(hash) >> 51 | 1);
    }

    private long[] level(int level) {
        if (levels[level].length == 0) {
            levels[level] = new long[width];
            reached++;
        }
        return levels[level];
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        for (int row = from; row < to; row++) {
            add(fingerprints[row], weights[row]);
        }
    }

    @Override
    public void merge(Sketch other) {
        long[][] wide = ((LinearDistinctSketch) other).levels;
        for (int level = 0; level < Levels.COUNT; level++) {
            if (wide[level].length > 0) {
                CountSketch.fold(wide[level], level(level));
            }
        }
    }

    @Override
    public double estimate() {
        int[] occupied = new int[Levels.COUNT];
        Arrays.setAll(occupied, this::occupied);
        return Levels.estimate(occupied, width);
    }

    private int occupied(int level) {
        int occupied = 0;
        for (long sum : levels[level]) {
            occupied += sum == 0 ? 0 : 1;
        }
        return occupied;
    }

    @Override
    public Running running() {
        throw new UnsupportedOperationException("Frames with deletions keep exact counts");
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public long heapBytes() {
        return 176 + reached * (16 + (long) Long.BYTES * width);
    }

    @Override
    public void write(ByteWriter out) {
        for (int level = 0; level < Levels.COUNT; level++) {
            boolean used = occupied(level) > 0;
            out.writeBoolean(used);
            if (used) {
                out.writePacked(levels[level]);
            }
        }
    }

    @Override
    public void read(ByteReader in) {
        for (int level = 0; level < Levels.COUNT; level++) {
            if (in.readBoolean()) {
                in.requirePacked(width);
                in.readPacked(level(level));
            }
        }
    }
}
