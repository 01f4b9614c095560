package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;
import java.util.stream.LongStream;

/**
 * Sums the latest rows of each bucket of a {@link BucketSketch} in three words, and moves them to the sketch when a field
 * could overflow. A row then costs three additions in place of eleven, in a table that fits the second-level cache.
 *
 * <p>The first word has five fields of 12 bits: for each signed sum the rows with a negative sign, and then all rows. The
 * other two have three signed fields of 21 bits each, for the common draws.
 */
final class BucketAccumulator implements Sketch.Accumulator {
    private static final int WORDS = 3;
    private static final int COUNT_BITS = 12;
    private static final int ROWS_SHIFT = BucketSketch.SIGNED_SUMS * COUNT_BITS;
    private static final int SUM_BITS = 21;
    private static final int SUMS_PER_WORD = 3;

    /** Moving a bucket more often than this would cost more than is saved. */
    private static final int MIN_ROWS_PER_MOVE = 32;

    /** By a row's four sign bits, what it adds to the first word. */
    private static final long[] COUNTS = LongStream.range(0, 1 << BucketSketch.SIGNED_SUMS)
            .map(signs -> Long.expand(signs, 0x001_001_001_001L) | 1L << ROWS_SHIFT)
            .toArray();

    private final BucketSketch sketch;
    private final long[] words;
    private final int rowsPerMove;
    private final int[] tailRows = new int[RowBatch.CAPACITY];
    private int tailCount;

    BucketAccumulator(BucketSketch sketch) {
        WorkingMemory.reserve(heapBytes(sketch.width()));
        this.sketch = sketch;
        this.words = new long[WORDS * sketch.width()];
        this.rowsPerMove = rowsPerMove(sketch);
    }

    static boolean suits(BucketSketch sketch) {
        return rowsPerMove(sketch) >= MIN_ROWS_PER_MOVE;
    }

    /** As many as no field can overflow with. */
    private static int rowsPerMove(BucketSketch sketch) {
        return (int) Math.min((1 << COUNT_BITS) - 1, ((1 << (SUM_BITS - 1)) - 1) / sketch.variates.maxCommon());
    }

    @Override
    public void addAll(Run run) {
        if (run.weights() != null) {
            sketch.addAll(run);
            return;
        }
        long[] fingerprints = run.fingerprints();
        for (int row = run.from(); row < run.to(); ) {
            row = accumulate(fingerprints, row, Math.min(run.to(), row + tailRows.length));
            int last = Bits.cell(sketch.hash(fingerprints[row - 1]), sketch.width());
            if (words[WORDS * last] >>> ROWS_SHIFT == rowsPerMove) {
                move(last);
            }
            for (int tail = 0; tail < tailCount; tail++) {
                long hash = sketch.hash(fingerprints[tailRows[tail]]);
                sketch.addTailDraws(sketch.start(hash), Bits.mix(hash), 1);
            }
        }
    }

    /**
     * Adds rows without their draws from the tail, and lists those that have some. Returns where it stopped, which is after
     * any row that fills its bucket. With no call in the loop, the JIT keeps all in registers.
     */
    private int accumulate(long[] fingerprints, int from, int to) {
        long[] sums = words;
        int[] variates = sketch.variates.commonInts;
        int spacing = sketch.bitsPerDraw;
        int tails = 0;
        int row = from;
        while (row < to) {
            long hash = sketch.hash(fingerprints[row]);
            long bits = Bits.mix(hash);
            int index = WORDS * Bits.cell(hash, sketch.width());
            tailRows[tails] = row++;
            tails += (int) (-Variates.tails(bits, sketch.tailBits) >>> 63);
            sums[index + 2] += threeDraws(variates, bits >>> (SUMS_PER_WORD * spacing), spacing);
            sums[index + 1] += threeDraws(variates, bits, spacing);
            sums[index] += COUNTS[(int) hash >>> BucketSketch.FIRST_SIGN_BIT];
            if (sums[index] >>> ROWS_SHIFT == rowsPerMove) {
                break;
            }
        }
        tailCount = tails;
        return row;
    }

    private static long threeDraws(int[] variates, long bits, int spacing) {
        int mask = variates.length - 1;
        long later = bits >>> spacing;
        return variates[(int) bits & mask]
                + ((long) variates[(int) later & mask] << SUM_BITS)
                + ((long) variates[(int) (later >>> spacing) & mask] << (2 * SUM_BITS));
    }

    private void move(int bucket) {
        int index = WORDS * bucket;
        int start = bucket * sketch.stride;
        long rows = words[index] >>> ROWS_SHIFT;
        sketch.countRows(rows);
        // A sketch of entropy has one more counter, in which every row is positive.
        for (int column = 0; column < sketch.firstStableColumn; column++) {
            long negative = column < BucketSketch.SIGNED_SUMS
                    ? (words[index] >>> (column * COUNT_BITS)) % (1 << COUNT_BITS)
                    : 0;
            sketch.cells.addCounter(start + column, rows - 2 * negative);
        }
        for (int draw = 0; draw < sketch.stride - sketch.firstStableColumn; draw++) {
            int word = index + 1 + draw / SUMS_PER_WORD;
            long sum = words[word] << (Long.SIZE - SUM_BITS) >> (Long.SIZE - SUM_BITS);
            words[word] = (words[word] - sum) >> SUM_BITS;
            sketch.cells.addStable(start + sketch.firstStableColumn + draw, (double) sum);
        }
        Arrays.fill(words, index, index + WORDS, 0);
    }

    @Override
    public void flush() {
        for (int bucket = 0; bucket < sketch.width(); bucket++) {
            move(bucket);
        }
    }

    @Override
    public long heapBytes() {
        return heapBytes(sketch.width());
    }

    static long heapBytes(int width) {
        return 56 + (long) Long.BYTES * WORDS * width + (long) Integer.BYTES * RowBatch.CAPACITY;
    }
}
