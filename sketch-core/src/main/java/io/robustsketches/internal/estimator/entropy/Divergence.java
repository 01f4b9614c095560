package io.robustsketches.internal.estimator.entropy;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.ToDoubleFunction;

/** The Jensen-Shannon divergence: the entropy of an even mixture of two distributions, less the mean of their own. */
public final class Divergence {
    /** Both sides are scaled to this many rows, which loses nothing to rounding and leaves room for their sum. */
    private static final double ROWS = 0x1p60;

    private Divergence() {}

    /** From two sketches of entropy with one salt, whose noise is then much the same in all three readings. */
    public static double of(Statistic entropy, Sketch first, Sketch second, long salt) {
        ToDoubleFunction<List<Sketch>> mixture = parts -> {
            EntropySketch sum = (EntropySketch) entropy.create(first.width(), salt);
            parts.forEach(part -> sum.addScaled((EntropySketch) part, ROWS));
            return sum.estimate();
        };
        double own = mixture.applyAsDouble(List.of(first, first)) + mixture.applyAsDouble(List.of(second, second));
        return Math.clamp(mixture.applyAsDouble(List.of(first, second)) - own / 2, 0, 1);
    }

    /** Each value adds its share of the mixture, times how far it is from being even between the two sides. */
    public static double of(CountTable first, long firstRows, CountTable second, long secondRows) {
        DoubleAdder shared = new DoubleAdder();
        long[] sharedRows = new long[2];
        first.forEach((fingerprint, count) -> {
            long other = second.get(fingerprint);
            if (other > 0) {
                double one = (double) count / (double) firstRows;
                double two = (double) other / (double) secondRows;
                shared.add((one + two) / 2 * (1 - Entropy.binary(Math.min(one, two) / (one + two))));
                sharedRows[0] += count;
                sharedRows[1] += other;
            }
        });
        double alone = (double) (firstRows - sharedRows[0]) / (double) firstRows
                + (double) (secondRows - sharedRows[1]) / (double) secondRows;
        return Math.clamp(shared.sum() + alone / 2, 0, 1);
    }
}
