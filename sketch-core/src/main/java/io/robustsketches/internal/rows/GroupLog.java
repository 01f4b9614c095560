package io.robustsketches.internal.rows;

import io.robustsketches.internal.WorkingMemory;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * The rows of many groups, in the order in which they came. Appending touches no group's own memory, which would miss the
 * cache for every row. Sorted now and then, the log gives each group one run.
 */
public final class GroupLog {
    /** A larger log does not keep its arrays beside their sorted copy. */
    private static final int MAX_KEPT_ROWS = 1 << 19;

    private final RunBuffer rows = new RunBuffer();
    private int[] groups = {};

    /** The rows by group. */
    public static final class Sorted {
        public static final Sorted EMPTY = new Sorted(new Run(new long[0], null, 0, 0), new int[1]);

        private final Run rows;
        private final int[] starts;

        private Sorted(Run rows, int[] starts) {
            this.rows = rows;
            this.starts = starts;
        }

        public int groups() {
            return starts.length - 1;
        }

        public int size(int group) {
            return group < groups() ? starts[group + 1] - starts[group] : 0;
        }

        public Run run(int group) {
            return rows.part(starts[group], starts[group + 1]);
        }

        public long heapBytes() {
            return (long) Integer.BYTES * starts.length
                    + (long) Long.BYTES * rows.size() * (rows.weights() == null ? 1 : 2);
        }
    }

    public int size() {
        return rows.size();
    }

    /** Each row's group is at the row's own index. */
    public void append(int[] groupOfRow, Run run) {
        System.arraycopy(groupOfRow, run.from(), reserve(run), size(), run.size());
        rows.append(run);
    }

    public void append(int group, Run run) {
        Arrays.fill(reserve(run), size(), size() + run.size(), group);
        rows.append(run);
    }

    public boolean hasRoomFor(int moreRows) {
        return size() + moreRows <= groups.length && rows.hasRoomFor(moreRows);
    }

    /** Appends a row of weight 1, after {@link #hasRoomFor}. */
    public void appendInRoom(int group, long fingerprint) {
        groups[size()] = group;
        rows.appendInRoom(fingerprint);
    }

    private int[] reserve(Run run) {
        if (size() + run.size() > groups.length) {
            groups = Arrays.copyOf(groups, size() + size() / 3 + run.size());
        }
        return groups;
    }

    /** Takes all rows out. Their groups must be below the count. */
    public Sorted takeSorted(int groupCount) {
        Sorted sorted = sort(groupCount);
        rows.clear();
        if (groups.length > MAX_KEPT_ROWS) {
            release();
        }
        return sorted;
    }

    /** Takes all rows out one by one, which is faster than sorting if they are far fewer than the groups. */
    public void takeEach(ObjIntConsumer<Run> rowOfGroup) {
        Run all = rows.all();
        for (int row = 0; row < all.size(); row++) {
            rowOfGroup.accept(all.part(row, row + 1), groups[row]);
        }
        rows.clear();
    }

    /** Gives an empty log's memory back. */
    public void release() {
        rows.release();
        groups = new int[0];
    }

    /** The larger of the sorted copy and the arrays that replace the present ones when the log grows. */
    public long growthBytes() {
        return rows.heapBytes() * 4 / 3;
    }

    private Sorted sort(int groupCount) {
        Run all = rows.all();
        int size = all.size();
        // Shifted by one, so that filling a group leaves the start of the next behind.
        WorkingMemory.reserve(
                (long) Integer.BYTES * groupCount + (all.weights() == null ? 1L : 2L) * Long.BYTES * size);
        int[] starts = new int[groupCount + 1];
        for (int row = 0; row < size; row++) {
            starts[groups[row] + 1]++;
        }
        for (int group = 1, start = 0; group <= groupCount; group++) {
            int count = starts[group];
            starts[group] = start;
            start += count;
        }
        long[] fingerprints = new long[size];
        long[] weights = all.weights() == null ? null : new long[size];
        for (int row = 0; row < size; row++) {
            int place = starts[groups[row] + 1]++;
            fingerprints[place] = all.fingerprints()[row];
            if (weights != null) {
                weights[place] = all.weight(row);
            }
        }
        return new Sorted(new Run(fingerprints, weights, 0, size), starts);
    }

    public long heapBytes() {
        return 40 + rows.heapBytes() + (long) Integer.BYTES * groups.length;
    }
}
