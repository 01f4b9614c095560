package io.robustsketches.internal.estimator;

import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.RowBatch;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Updates one row of signed counters for a batch of keys, in passes. The JIT turns the arithmetic passes into vector code,
 * and the pass that touches the counters is then short enough for the processor to wait on many cache misses at once.
 * All arrays are indexed from 0, since the JIT vectorises only where it can rule out an overlap.
 */
public final class CounterUpdates {
    /** A state may hold thousands of sketches, so the arrays belong to the thread. */
    private static final ThreadLocal<long[][]> ARRAYS = ThreadLocal.withInitial(() -> new long[4][RowBatch.CAPACITY]);

    private final long[] cells;
    private final long[] changes;
    private final long[] fingerprints;
    private final long[] weights;
    private final int size;
    /** At least the sum of the weights' magnitudes, if that is below the narrow limit. */
    private final long magnitude;

    /** Copies up to a batch of keys, whose weights are 1 if there are none. The thread's earlier updates are then void. */
    public CounterUpdates(long[] allFingerprints, long @Nullable [] allWeights, int from, int to) {
        long[][] arrays = ARRAYS.get();
        cells = arrays[0];
        changes = arrays[1];
        fingerprints = arrays[2];
        weights = arrays[3];
        size = to - from;
        System.arraycopy(allFingerprints, from, fingerprints, 0, size);
        long union = 0;
        if (allWeights == null) {
            Arrays.fill(weights, 0, size, 1);
        } else {
            System.arraycopy(allWeights, from, weights, 0, size);
            for (int item = 0; item < size; item++) {
                union |= weights[item] ^ (weights[item] >> 63);
            }
        }
        magnitude = size * (Math.min(union, Counters.INT_LIMIT) + 1);
    }

    /** Finds each key's counter as {@link Bits#cell} does, in a row from {@code start}, after dropping its low bits. */
    public void locate(int droppedBits, long multiplier, long start, long width) {
        for (int item = 0; item < size; item++) {
            cells[item] = start + (((((fingerprints[item] >>> droppedBits) * multiplier) >>> 32) * width) >>> 32);
        }
    }

    /** Takes each key's sign from a bit of its own word. */
    public void sign(long[] signs, int bit) {
        for (int item = 0; item < size; item++) {
            changes[item] = Bits.signed(weights[item], signs[item], bit);
        }
    }

    /** Takes each key's sign from a bit of its product with the multiplier. */
    public void sign(long multiplier, int bit) {
        for (int item = 0; item < size; item++) {
            changes[item] = Bits.signed(weights[item], fingerprints[item] * multiplier, bit);
        }
    }

    public void addTo(Counters counters) {
        if (!counters.is32Bit()) {
            long[] longs = counters.longs;
            for (int item = 0; item < size; item++) {
                longs[(int) cells[item]] += changes[item];
            }
        } else if (counters.surelyTakes(magnitude)) {
            int[] ints = counters.ints;
            for (int item = 0; item < size; item++) {
                ints[(int) cells[item]] += (int) changes[item];
            }
        } else if (magnitude < Counters.INT_LIMIT) {
            int[] ints = counters.ints;
            int excess = 0;
            for (int item = 0; item < size; item++) {
                excess |= Counters.excess(ints[(int) cells[item]] += (int) changes[item]);
            }
            if (excess < 0) {
                counters.promoteTo64Bit();
            }
        } else {
            for (int item = 0; item < size; item++) {
                counters.add((int) cells[item], changes[item]);
            }
        }
    }

    /** Adds, and gives each key a vote if its counter then reads above the bar. */
    public void addAndVote(Counters counters, long cutoff, long[] votes) {
        if (counters.is32Bit() && counters.surelyTakes(magnitude)) {
            int[] ints = counters.ints;
            for (int item = 0; item < size; item++) {
                cells[item] = ints[(int) cells[item]] += (int) changes[item];
            }
        } else {
            addTo(counters);
            for (int item = 0; item < size; item++) {
                cells[item] = counters.get((int) cells[item]);
            }
        }
        for (int item = 0; item < size; item++) {
            // Weights are positive here, so a change has its key's sign.
            votes[item] += (cutoff - Bits.signed(cells[item], changes[item], 63)) >>> 63;
        }
    }
}
