package io.robustsketches.plugin.window;

import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The rows of a partition that are in a frame: one range, less any that {@code EXCLUDE} has taken from its middle. */
final class FrameExtent {
    private int first = Integer.MAX_VALUE;
    private int last = -1;
    /** Null until there is a gap, as every short frame has an extent of its own. */
    private @Nullable BitSet gaps;

    /** Receives a range of rows, inclusive. */
    @FunctionalInterface
    interface Ranges {
        void visit(int start, int end);
    }

    void add(int start, int end) {
        if (first <= last && start > last + 1) {
            gaps().set(last + 1, start);
        } else if (first <= last && end < first - 1) {
            gaps().set(end + 1, first);
        }
        if (gaps != null) {
            gaps.clear(start, end + 1);
        }
        first = Math.min(first, start);
        last = Math.max(last, end);
    }

    void remove(int start, int end) {
        if (start == first && end == last) {
            first = Integer.MAX_VALUE;
            last = -1;
        } else if (start == first) {
            first = gaps == null ? end + 1 : gaps.nextClearBit(end + 1);
        } else if (end == last) {
            last = gaps == null ? start - 1 : gaps.previousClearBit(start - 1);
        } else {
            gaps().set(start, end + 1);
        }
    }

    private BitSet gaps() {
        gaps = gaps == null ? new BitSet() : gaps;
        return gaps;
    }

    boolean hasHadGap() {
        return gaps != null;
    }

    boolean startsPartition() {
        return first == 0;
    }

    void forEach(Ranges ranges) {
        for (int start = first; start <= last; ) {
            int gap = gaps == null ? -1 : gaps.nextSetBit(start);
            int end = gap < 0 ? last : Math.min(last, gap - 1);
            ranges.visit(start, end);
            start = gaps == null ? end + 1 : gaps.nextClearBit(end + 1);
        }
    }
}
