package io.robustsketches.internal.estimator.second;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Summand;

/**
 * The counters of a {@link CountSketch} that takes no more rows, in as few bytes each as the largest needs. All lowest bytes
 * come first, then all second bytes, and so on, so that one simple loop adds counters of any size.
 */
final class NarrowCounters implements Summand {
    private final byte[] planes;
    private final int length;
    private final int maxMagnitude;

    NarrowCounters(int[] counters) {
        int union = 0;
        for (int counter : counters) {
            union |= counter ^ counter >> 31;
        }
        int bytesEach = (Integer.SIZE - Integer.numberOfLeadingZeros(union)) / Byte.SIZE + 1;
        WorkingMemory.reserve((long) bytesEach * counters.length);
        length = counters.length;
        maxMagnitude = union + 1;
        planes = new byte[bytesEach * length];
        for (int start = 0, shift = 0; start < planes.length; start += length, shift += Byte.SIZE) {
            for (int index = 0; index < counters.length; index++) {
                planes[start + index] = (byte) (counters[index] >> shift);
            }
        }
    }

    @Override
    public void addTo(Sketch target) {
        Counters sums = ((CountSketch) target).counters;
        int fold = length / sums.length();
        int[] cells = fold == 1 ? sums.uncheckedFor(maxMagnitude) : new int[0];
        if (cells.length > 0) {
            addTo(cells);
            return;
        }
        WorkingMemory.reserve((long) Integer.BYTES * length);
        int[] own = new int[length];
        addTo(own);
        for (int index = 0; index < length; index++) {
            sums.add(index / fold, own[index]);
        }
        WorkingMemory.release((long) Integer.BYTES * length);
    }

    private void addTo(int[] cells) {
        for (int start = 0, shift = 0; start < planes.length; start += length, shift += Byte.SIZE) {
            // Only the highest byte has a sign.
            int mask = start + length < planes.length ? 0xff : -1;
            for (int index = 0; index < cells.length; index++) {
                cells[index] += (planes[start + index] & mask) << shift;
            }
        }
    }

    @Override
    public long heapBytes() {
        return 40L + planes.length;
    }
}
