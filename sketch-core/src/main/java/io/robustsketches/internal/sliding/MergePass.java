package io.robustsketches.internal.sliding;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/** One pass of a stable merge sort, over the runs that are in order already. Even shuffled pages of an ordered table have few. */
final class MergePass {
    /** Runs of this mean length are merged all at once. Shorter ones would make that heap too large for the cache. */
    private static final int LONG_RUN = 128;

    private final RowBuffer rows;
    private final RowBuffer target;

    /** What is left of a run. */
    private static final class SortedRun {
        int next;
        final int end;

        SortedRun(int next, int end) {
            this.next = next;
            this.end = end;
        }
    }

    private MergePass(RowBuffer rows, RowBuffer target) {
        this.rows = rows;
        this.target = target;
    }

    /** Copies the rows into the target's arrays, in fewer runs. Returns whether they are now sure to be one. */
    static boolean run(RowBuffer rows, RowBuffer target) {
        MergePass pass = new MergePass(rows, target);
        List<SortedRun> runs = pass.longRuns();
        if (runs.isEmpty()) {
            pass.mergePairs();
        } else {
            pass.mergeAll(runs);
        }
        return !runs.isEmpty();
    }

    /** Empty if the runs are too many. */
    private List<SortedRun> longRuns() {
        List<SortedRun> runs = new ArrayList<>();
        for (int start = 0; start < rows.size(); start = runs.getLast().end) {
            if (runs.size() > start / LONG_RUN + LONG_RUN) {
                return List.of();
            }
            runs.add(new SortedRun(start, rows.endOfRun(start)));
        }
        return runs;
    }

    private void mergeAll(List<SortedRun> runs) {
        PriorityQueue<SortedRun> heap = new PriorityQueue<>((one, other) -> precedes(one.next, other.next) ? -1 : 1);
        heap.addAll(runs);
        for (int row = 0; row < rows.size(); ) {
            SortedRun run = heap.remove();
            int end = heap.isEmpty() ? run.end : gallop(run, heap.element().next);
            rows.copy(run.next, target, row, end - run.next);
            row += end - run.next;
            run.next = end;
            if (end < run.end) {
                heap.add(run);
            }
        }
    }

    /** The first row of a run that does not precede another row. Whole pages tend to stay together, so the steps double. */
    private int gallop(SortedRun run, int other) {
        int last = run.next;
        int step = 1;
        while (last + step < run.end && precedes(last + step, other)) {
            last += step;
            step *= 2;
        }
        for (step /= 2; step > 0; step /= 2) {
            last += last + step < run.end && precedes(last + step, other) ? step : 0;
        }
        return last + 1;
    }

    private boolean precedes(int first, int second) {
        int order = rows.compare(first, second);
        return order < 0 || (order == 0 && first < second);
    }

    private void mergePairs() {
        for (int start = 0; start < rows.size(); ) {
            int middle = rows.endOfRun(start);
            int end = rows.endOfRun(middle);
            for (int left = start, right = middle, row = start; row < end; row++) {
                boolean fromLeft = right == end || (left < middle && rows.compare(left, right) <= 0);
                rows.copy(fromLeft ? left++ : right++, target, row, 1);
            }
            start = end;
        }
    }
}
