package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Lists the endings that can extend a prefix to one of a few chosen counters, so that a search need not try them all.
 *
 * <p>A repetition's hash is linear: hash(prefix + ending) = hash(prefix) + hash(ending). So the extension's cell is
 * cell(prefix) + cell(ending), or one more for a carry, modulo the width. Prefixes in one cell therefore share a list, about
 * half of which reaches a chosen counter. A double carry is overlooked, with a chance of (width / 2^32)².
 */
final class ExtensionTable {
    /** Where each cell's list begins, and after them where the last ends. */
    private final int[] starts;

    private final char[] endings;

    /**
     * Lists the endings of so many bits.
     *
     * @param isChosen tests a cell of the repetition
     */
    ExtensionTable(int width, int bits, long multiplier, IntPredicate isChosen) {
        int[] sums = IntStream.range(0, width)
                .filter(cell -> isChosen.test(cell) || isChosen.test(cell + 1 == width ? 0 : cell + 1))
                .toArray();
        WorkingMemory.reserve(Integer.BYTES * (width + 1L) + (long) Character.BYTES * (sums.length << bits));
        this.starts = new int[width + 1];
        this.endings = new char[sums.length << bits];
        // A counting sort by the prefix's cell.
        for (int ending = 0; ending < 1 << bits; ending++) {
            int offset = Bits.cell(ending * multiplier, width);
            for (int sum : sums) {
                starts[difference(sum, offset, width)]++;
            }
        }
        for (int cell = 1; cell <= width; cell++) {
            starts[cell] += starts[cell - 1];
        }
        for (int ending = 0; ending < 1 << bits; ending++) {
            int offset = Bits.cell(ending * multiplier, width);
            for (int sum : sums) {
                endings[--starts[difference(sum, offset, width)]] = (char) ending;
            }
        }
    }

    private static int difference(int sum, int offset, int width) {
        return sum - offset + (sum < offset ? width : 0);
    }

    /** The position of the first ending for prefixes in a cell. Its list ends where the next cell's starts. */
    int start(int cell) {
        return starts[cell];
    }

    int ending(int position) {
        return endings[position];
    }
}
