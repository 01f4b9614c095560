package io.robustsketches.internal.estimator.second;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Counters;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Summand;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;

/**
 * F_2, from a CountSketch (Charikar, Chen and Farach-Colton) of three repetitions. Each one's sum of squared counters
 * is unbiased, with a relative variance of at most 2 / width, and {@link InnerProduct} combines them. The difference of
 * two readings is the paper's estimate of {@code 2<u,v> + F_2(v)}.
 */
public final class CountSketch implements Sketch {
    public static final int REPETITIONS = 3;

    /** The highest bit of a repetition's hash that has no part in choosing the counter. */
    private static final int SIGN_BIT = 31;

    /** A running estimate weighs its repetitions again when it has grown by this factor. */
    private static final double REWEIGH = 1.02;

    private final long[] multipliers = new long[REPETITIONS];
    /** What {@link #widen} added to each repetition's sum of squares. */
    private final double[] surplus = new double[REPETITIONS];

    Counters counters;
    private int width;

    CountSketch(int width, long salt) {
        this.counters = new Counters(REPETITIONS * width);
        this.width = width;
        Arrays.setAll(multipliers, repetition -> Bits.multiplier(salt + repetition));
    }

    @Override
    public void add(long fingerprint, long weight) {
        for (int repetition = 0; repetition < REPETITIONS; repetition++) {
            long hash = fingerprint * multipliers[repetition];
            counters.add(repetition * width + Bits.cell(hash, width), Bits.signed(weight, hash, SIGN_BIT));
        }
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        addAll(new Run(fingerprints, weights, from, to));
    }

    @Override
    public void addAll(Run run) {
        long[] fingerprints = run.fingerprints();
        int[] cells = counters.uncheckedFor(run);
        if (cells.length == 0) {
            for (int row = run.from(); row < run.to(); row++) {
                add(fingerprints[row], run.weight(row));
            }
            return;
        }
        long first = multipliers[0];
        long second = multipliers[1];
        long third = multipliers[2];
        int columns = width;
        for (int row = run.from(); row < run.to(); row++) {
            int weight = (int) run.weight(row);
            addUnchecked(cells, 0, columns, fingerprints[row] * first, weight);
            addUnchecked(cells, columns, columns, fingerprints[row] * second, weight);
            addUnchecked(cells, 2 * columns, columns, fingerprints[row] * third, weight);
        }
    }

    private static void addUnchecked(int[] cells, int start, int columns, long hash, int weight) {
        cells[start + Bits.cell(hash, columns)] += ((int) hash >> SIGN_BIT | 1) * weight;
    }

    @Override
    public void merge(Sketch other) {
        counters.addFolded(((CountSketch) other).counters);
    }

    @Override
    public Summand freeze() {
        int[] cells = counters.uncheckedFor(0);
        return cells.length == 0 ? this : new NarrowCounters(cells);
    }

    /**
     * Doubles the width by copying each counter into both of its halves. A later value then collides with the earlier
     * ones as it would have in the narrow sketch. The estimate stays unbiased, once the earlier squares are counted
     * only once. A widened sketch is never merged.
     */
    @Override
    public void widen() {
        double[] squares = squares();
        Arrays.setAll(surplus, repetition -> 2 * surplus[repetition] + squares[repetition]);
        Counters narrow = counters;
        counters = new Counters(2 * narrow.length());
        for (int index = 0; index < counters.length(); index++) {
            counters.add(index, narrow.get(index / 2));
        }
        WorkingMemory.release(narrow.heapBytes());
        width *= 2;
    }

    @Override
    public double estimate() {
        double[] squares = squares();
        return combine(squares, weights(squares));
    }

    @Override
    public double mass() {
        return InnerProduct.median(squares());
    }

    private double combine(double[] squares, double[] weights) {
        return InnerProduct.combine(squares, weights, InnerProduct.median(squares) * InnerProduct.epsilon(width));
    }

    private double[] weights(double[] squares) {
        double share = 1 / Math.max(1, InnerProduct.median(squares));
        return InnerProduct.weights(width, index -> counter(index) * counter(index) * share);
    }

    /** Each repetition's estimate. */
    private double[] squares() {
        double[] squares = new double[REPETITIONS];
        Arrays.setAll(
                squares,
                repetition ->
                        counters.sumOfSquares(repetition * width, (repetition + 1) * width) - surplus[repetition]);
        return squares;
    }

    public double counter(int index) {
        return (double) counters.get(index);
    }

    /**
     * Only collisions with the added rows cause error, so the repetitions are weighted for those and not for the whole.
     */
    @Override
    public double difference(Sketch added, Sketch both) {
        CountSketch piece = (CountSketch) added;

        return InnerProduct.of(width, piece::counter, index -> 2 * counter(index) + piece.counter(index))
                .value();
    }

    /** The size of the equi-join with another sketch of the same width and salt. */
    public double innerProduct(CountSketch other) {
        return InnerProduct.of(width, this::counter, other::counter).value();
    }

    @Override
    public Running running() {
        return new Running() {
            private final double[] squares = squares();
            private double[] weights = weights(squares);
            private double weighedAt = InnerProduct.median(squares);

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                for (int repetition = 0; repetition < REPETITIONS; repetition++) {
                    long hash = fingerprint * multipliers[repetition];
                    int index = repetition * width + Bits.cell(hash, width);
                    long change = Bits.signed(weight, hash, SIGN_BIT);
                    squares[repetition] += (double) change * (2 * counter(index) + (double) change);
                    counters.add(index, change);
                }
                if (InnerProduct.median(squares) > REWEIGH * weighedAt) {
                    weights = weights(squares);
                    weighedAt = InnerProduct.median(squares);
                }
                return combine(squares, weights);
            }
        };
    }

    @Override
    public int width() {
        return width;
    }

    @Override
    public long heapBytes() {
        return 112 + counters.heapBytes();
    }

    @Override
    public void write(ByteWriter out) {
        boolean widened = Arrays.stream(surplus).anyMatch(value -> value != 0);
        out.writeBoolean(widened);
        if (widened) {
            Arrays.stream(surplus).forEach(out::writeDouble);
        }
        counters.write(out);
    }

    @Override
    public void read(ByteReader in) {
        if (in.readBoolean()) {
            Arrays.setAll(surplus, repetition -> in.readDouble());
        }
        counters.read(in);
    }
}
