package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;

/**
 * F_0 with deletions, after Kane, Nelson and Woodruff's L_0 sketch. Each cell of each {@link Levels level} sums its
 * values' counts times random odd numbers. It is zero when they are all deleted, and otherwise about once in 4,000
 * times. Its relative variance is 0.42 / width.
 *
 * <p>When only a few values survive, two in one cell are an error above epsilon. So spare counters hash all values
 * again, and the larger count is taken. Format version 1 had no spare counters, and neither has whatever is merged with
 * it.
 */
final class LinearDistinctSketch implements LevelSketch {

    private static final long[] UNREACHED = {};
    private static final int SPARE_WIDTHS = 2;
    /** The spare counters are used for up to FEW * sqrt(width) values, which is about 3 / epsilon. */
    private static final double FEW = 1.5;

    private final long[][] levels = new long[Levels.COUNT][];
    private final int width;
    private final long multiplier;
    private long[] spare;
    private int reached;

    LinearDistinctSketch(int width, long salt) {
        this.width = width;
        this.multiplier = Bits.multiplier(salt);
        WorkingMemory.reserve((long) Long.BYTES * SPARE_WIDTHS * width);
        this.spare = new long[SPARE_WIDTHS * width];
        Arrays.fill(levels, UNREACHED);
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = fingerprint * multiplier;
        long bits = Bits.mix(hash);
        level(Levels.of(hash))[Bits.cell(hash, width)] += weight * (bits >> 51 | 1);
        if (spare.length > 0) {
            spare[Bits.cell(bits << 32, spare.length)] += weight * (bits << 13 >> 56 | 1);
        }
    }

    private long[] level(int level) {
        if (levels[level].length == 0) {
            WorkingMemory.reserve((long) Long.BYTES * width);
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
                fold(wide[level], level(level));
            }
        }
        long[] theirSpare = ((LinearDistinctSketch) other).spare;
        if (spare.length == 0 || theirSpare.length == 0) {
            spare = UNREACHED;
        } else {
            fold(theirSpare, spare);
        }
    }

    /** Adds each run of neighbouring wide sums to one narrow sum. */
    private static void fold(long[] wide, long[] narrow) {
        int fold = wide.length / narrow.length;
        for (int index = 0; index < wide.length; index++) {
            narrow[index / fold] += wide[index];
        }
    }

    @Override
    public double estimate() {
        int[] occupied = new int[Levels.COUNT];
        Arrays.setAll(occupied, level -> occupied(levels[level]));
        int values = Arrays.stream(occupied).sum();
        return spare.length > 0 && values <= FEW * Math.sqrt(width)
                ? Math.max(values, occupied(spare))
                : Levels.estimate(occupied, width);
    }

    /** Without the spare counters, two pairs of a few surviving values may each share a cell. */
    @Override
    public double possibleUndercount() {
        return spare.length == 0 ? 2 : 0;
    }

    private static int occupied(long[] sums) {
        int occupied = 0;
        for (long sum : sums) {
            occupied += sum == 0 ? 0 : 1;
        }
        return occupied;
    }

    @Override
    public int[] occupancy() {
        int[] cells = new int[width];
        for (int level = 0; level < Levels.COUNT; level++) {
            for (int cell = 0; cell < levels[level].length; cell++) {
                cells[cell] |= levels[level][cell] == 0 ? 0 : 1 << level;
            }
        }
        return cells;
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
        return 192 + (long) Long.BYTES * spare.length + reached * (16 + (long) Long.BYTES * width);
    }

    @Override
    public void write(ByteWriter out) {
        for (int level = 0; level < Levels.COUNT; level++) {
            boolean used = occupied(levels[level]) > 0;
            out.writeBoolean(used);
            if (used) {
                out.writePacked(levels[level]);
            }
        }
        out.writeBoolean(spare.length > 0);
        out.writePacked(spare);
    }

    @Override
    public void read(ByteReader in) {
        for (int level = 0; level < Levels.COUNT; level++) {
            if (in.readBoolean()) {
                in.requirePacked(width);
                in.readPacked(level(level));
            }
        }
        if (in.version() > 1 && in.readBoolean()) {
            in.readPacked(spare);
        } else {
            spare = UNREACHED;
        }
    }
}
