package io.robustsketches.internal.exact;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.CountSink;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.RunBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The exact counts of a summary. While most rows are of different values they are only appended, which takes 8 bytes each
 * and no look-up, and they are counted when they are read. Once most are repeats, they go into a {@link CountTable}.
 */
public final class ValueCounts extends RunBuffer {
    private static final int FIRST_CHECK = 64;
    /** From this many rows a value on, a table is no larger than the rows. */
    private static final int ROWS_PER_VALUE = 4;

    private @Nullable CountTable table;

    public ValueCounts() {}

    public ValueCounts(CountTable table) {
        this.table = table;
    }

    /** Adds as many rows as it can. Returns where it stopped, which is short of the end only if the values are too many. */
    public int add(Run run, int maxValues) {
        // Deletions cancel best before they reach a sketch, whose sums round.
        if (table == null && !run.anyNegative()) {
            int maxRows = (int) Math.min(2L * maxValues, Limits.EXACT_VALUES);
            int before = size();
            if (before + run.size() <= maxRows) {
                append(run);
                // The check is repeated each time that the rows have doubled.
                if (size() >= FIRST_CHECK
                        && before < Integer.highestOneBit(size())
                        && ROWS_PER_VALUE * (long) minDistinct(all()) < size()) {
                    toTable();
                }
                return run.to();
            }
            if (minDistinct(all()) > maxValues || minDistinct(run) > maxValues) {
                return run.from();
            }
        }
        return toTable().addWithin(run, maxValues);
    }

    /** A lower bound, a few percent short: the bits that the fingerprints set in a sparse bitmap. */
    private static int minDistinct(Run run) {
        long[] bitmap = new long[run.size() / 8 + 1];
        for (int index = run.from(); index < run.to(); index++) {
            int bit = Bits.cell(run.fingerprints()[index], bitmap.length * Long.SIZE);
            bitmap[bit >>> 6] |= 1L << bit;
        }
        int values = 0;
        for (long word : bitmap) {
            values += Long.bitCount(word);
        }
        return values;
    }

    private CountTable toTable() {
        CountTable counts = table;
        if (counts == null) {
            counts = count(minDistinct(all()));
            table = counts;
            release();
        }
        return counts;
    }

    private CountTable count(int expectedValues) {
        CountTable counts = new CountTable(expectedValues);
        counts.addWithin(all(), Integer.MAX_VALUE);
        return counts;
    }

    /** Adds other counts, unless the values then are or may be too many. Returns whether it did. */
    public boolean addAll(CountTable others, int maxValues) {
        if (table == null && size() == 0) {
            table = others.copy();
            return true;
        }
        CountTable counts = toTable();
        if (counts.size() + others.size() > maxValues && counts.size() + others.countMissingFrom(counts) > maxValues) {
            return false;
        }
        counts.reserve(Math.min(maxValues, counts.size() + others.size()));
        others.forEach(counts::add);
        return true;
    }

    /** An upper bound on the number of distinct values. */
    public int maxDistinct() {
        return table == null ? size() : table.size();
    }

    /** What so many more rows may allocate. */
    public long growthBytes(int rows, int maxValues) {
        return table == null
                ? heapBytes() * 4 / 3
                : table.growthBytes(Math.clamp((long) maxValues - table.size(), 0, rows));
    }

    /** Null while the rows are not counted. */
    public @Nullable CountTable table() {
        return table;
    }

    /** The counts, for reading only, or null if the values are too many. Rows that are counted for this stay as they are. */
    public @Nullable CountTable counted(int maxValues) {
        if (table == null && size() > maxValues && minDistinct(all()) > maxValues) {
            return null;
        }
        CountTable counts = countAll();
        return counts.size() > maxValues ? null : counts;
    }

    private CountTable countAll() {
        return table == null ? count(size()) : table;
    }

    /**
     * The counts of all values with more than one row, and perhaps of others, for reading only. Among mostly distinct rows, a
     * bitmap rules most out far sooner than a table would count them.
     */
    public CountTable repeatedValues() {
        Run rows = all();
        if (table != null || rows.weights() != null) {
            return countAll();
        }
        WorkingMemory.reserve(2L * size());
        long[] once = new long[size() / 8 + 1];
        long[] twice = new long[once.length];
        for (int row = 0; row < size(); row++) {
            int bit = Bits.cell(rows.fingerprints()[row], once.length * Long.SIZE);
            twice[bit >>> 6] |= once[bit >>> 6] & 1L << bit;
            once[bit >>> 6] |= 1L << bit;
        }
        CountTable counts =
                new CountTable(Arrays.stream(twice).mapToInt(Long::bitCount).sum() * 2);
        for (int row = 0; row < size(); row++) {
            int bit = Bits.cell(rows.fingerprints()[row], once.length * Long.SIZE);
            if ((twice[bit >>> 6] & 1L << bit) != 0) {
                counts.add(rows.fingerprints()[row], 1);
            }
        }
        return counts;
    }

    /**
     * The rows as they came, or one weighted row for each value once they are counted. It is valid until the next
     * change.
     */
    public Run asRun() {
        return table == null ? all() : table.toList().asRun();
    }

    public void addTo(CountSink sink) {
        if (table == null) {
            sink.addAll(all());
        } else {
            table.addTo(sink);
        }
    }

    @Override
    public long heapBytes() {
        return super.heapBytes() + 8 + (table == null ? 0 : table.heapBytes());
    }
}
