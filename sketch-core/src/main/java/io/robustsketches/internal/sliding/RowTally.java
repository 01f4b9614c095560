package io.robustsketches.internal.sliding;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Counts rows by position, in dyadic cells that are short beside their distance from the latest position. That tells the
 * rows of any look-back, but for the one cell on its edge.
 */
final class RowTally {
    private static final int CELL_BYTES = 44;

    /** A cell is at most this many times shorter than its distance. */
    private final long resolution;
    /** By rising position. */
    private List<Cell> cells = List.of();
    /** Rows up to this tick may be missing, because format version 1 did not count them. */
    private long countedAfter = Long.MIN_VALUE;

    /** Positions between two ticks count at the later one. */
    private record Cell(long first, long last, long rows) {}

    RowTally(long resolution) {
        this.resolution = resolution;
    }

    RowTally copy() {
        RowTally copy = new RowTally(resolution);
        copy.cells = cells;
        copy.countedAfter = countedAfter;
        return copy;
    }

    /** Counts the sorted rows that are not kept, and drops the cells that are outside the window. */
    void add(RowBuffer sorted, BitSet kept, Position latest, Position edge) {
        List<Cell> all = new ArrayList<>(cells);
        for (int row = kept.nextClearBit(0); row < sorted.size(); ) {
            long first = tick(sorted, row);
            int end = sorted.firstAfter(new Position(endOfCell(first, latest.ticks()), 0), row + 1, sorted.size());
            all.add(new Cell(
                    first,
                    tick(sorted, kept.previousClearBit(end - 1)),
                    (long) end - row - kept.get(row, end).cardinality()));
            row = kept.nextClearBit(end);
        }
        cells = joined(all, latest, edge);
    }

    void merge(RowTally other, Position latest, Position edge) {
        cells = joined(Stream.concat(cells.stream(), other.cells.stream()).toList(), latest, edge);
        countedAfter = Math.max(countedAfter, other.countedAfter);
    }

    private List<Cell> joined(List<Cell> parts, Position latest, Position edge) {
        List<Cell> joined = new ArrayList<>();
        for (Cell cell :
                parts.stream().sorted(Comparator.comparingLong(Cell::first)).toList()) {
            if (joined.isEmpty() || cell.first() > endOfCell(joined.getLast().first(), latest.ticks())) {
                joined.add(cell);
            } else {
                Cell before = joined.removeLast();
                joined.add(new Cell(
                        before.first(),
                        Math.max(before.last(), cell.last()),
                        Limits.addCounts(before.rows(), cell.rows())));
            }
        }
        return joined.stream().filter(cell -> edge.isBefore(cell.last(), 0)).toList();
    }

    private static long tick(RowBuffer rows, int row) {
        return rows.ticks(row) + (rows.picos(row) > 0 ? 1 : 0);
    }

    private long endOfCell(long tick, long latest) {
        long length = tick >= latest ? 0 : Long.highestOneBit(Long.divideUnsigned(latest - tick, resolution));
        for (; length > 1; length /= 2) {
            long end = tick | (length - 1);
            if (Long.divideUnsigned(latest - end, resolution) >= length) {
                return end;
            }
        }
        return tick;
    }

    /** How many rows may come after the edge, if so many uncounted ones do. */
    Range after(Position edge, long others) {
        double least = (double) others;
        double most =
                countedAfter != Long.MIN_VALUE && edge.isBefore(countedAfter, 0) ? Double.POSITIVE_INFINITY : least;
        for (Cell cell : cells) {
            least += edge.isBefore(cell.first(), 0) && !(cell.first() == edge.ticks() + 1 && edge.picos() > 0)
                    ? (double) cell.rows()
                    : 0;
            most += edge.isBefore(cell.last(), 0) ? (double) cell.rows() : 0;
        }
        return new Range(least, most);
    }

    long heapBytes() {
        return 32 + (long) CELL_BYTES * cells.size();
    }

    void write(ByteWriter out) {
        out.writeUnsigned(countedAfter - Long.MIN_VALUE);
        out.writeUnsigned(cells.size());
        long previous = 0;
        for (Cell cell : cells) {
            out.writeSigned(cell.first() - previous);
            out.writeUnsigned(cell.last() - cell.first());
            out.writeUnsigned(cell.rows());
            previous = cell.last();
        }
    }

    void read(ByteReader in, Position latest) {
        if (in.version() == 1) {
            countedAfter = latest.ticks() + (latest.picos() > 0 ? 1 : 0);
            return;
        }
        countedAfter = in.readUnsigned() + Long.MIN_VALUE;
        List<Cell> read = new ArrayList<>();
        long previous = 0;
        int count = in.readLength(3);
        WorkingMemory.reserve((long) CELL_BYTES * count);
        for (int left = count; left > 0; left--) {
            long first = previous + in.readSigned();
            previous = first + in.readUnsigned();
            in.check(first <= previous, "its rows are out of order");
            read.add(new Cell(first, previous, in.readAtMost(Long.MAX_VALUE)));
        }
        cells = read;
    }
}
