package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;

/**
 * F_0 without deletions: one bit for each cell and {@link Levels level}. This is Flajolet and Martin's PCSA, read by
 * maximum likelihood. Its relative variance is 0.42 / width.
 */
final class DistinctSketch implements LevelSketch {

    private final int[] cells;
    private final long multiplier;

    DistinctSketch(int width, long salt) {
        WorkingMemory.reserve((long) Integer.BYTES * width);
        this.cells = new int[width];
        this.multiplier = Bits.multiplier(salt);
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = fingerprint * multiplier;
        cells[Bits.cell(hash, cells.length)] |= 1 << Levels.of(hash);
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        for (int row = from; row < to; row++) {
            add(fingerprints[row], 1);
        }
    }

    @Override
    public void merge(Sketch other) {
        int[] wide = ((DistinctSketch) other).cells;
        int fold = wide.length / cells.length;
        for (int cell = 0; cell < wide.length; cell++) {
            cells[cell / fold] |= wide[cell];
        }
    }

    @Override
    public double estimate() {
        return Levels.estimate(occupied(), cells.length);
    }

    @Override
    public int[] occupancy() {
        return cells;
    }

    private int[] occupied() {
        return Levels.occupied(cells);
    }

    @Override
    public Running running() {
        return new Running() {
            private final int[] occupied = occupied();
            private double estimate = Levels.estimate(occupied, cells.length);

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                long hash = fingerprint * multiplier;
                int cell = Bits.cell(hash, cells.length);
                int level = Levels.of(hash);
                if ((cells[cell] & 1 << level) == 0) {
                    cells[cell] |= 1 << level;
                    occupied[level]++;
                    estimate = Levels.estimate(occupied, cells.length);
                }
                return estimate;
            }
        };
    }

    @Override
    public int width() {
        return cells.length;
    }

    @Override
    public long heapBytes() {
        return 40 + (long) Integer.BYTES * cells.length;
    }

    /** The lowest levels are full in every cell, and are left out. */
    @Override
    public void write(ByteWriter out) {
        int full = Integer.numberOfTrailingZeros(
                ~Arrays.stream(cells).reduce(Integer.MAX_VALUE, (first, second) -> first & second));
        out.writeByte(full);
        out.writePacked(cells.length, cell -> cells[cell] >>> full);
    }

    @Override
    public void read(ByteReader in) {
        int full = in.readByte();
        in.check(full < Levels.COUNT, "it has too many levels");
        in.readPacked(cells.length, (cell, upper) -> cells[cell] = (int) upper << full | ((1 << full) - 1));
    }
}
