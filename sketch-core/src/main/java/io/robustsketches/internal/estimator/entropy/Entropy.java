package io.robustsketches.internal.estimator.entropy;

import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Sizing;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.Summand;
import io.robustsketches.internal.estimator.Variances;
import io.robustsketches.internal.estimator.stable.BucketSketch;
import java.util.stream.IntStream;

/** Shannon entropy, in bits. */
public final class Entropy implements Statistic {
    /**
     * The signed sums are used for buckets above this share of {@link BucketSketch#plateau}. In the study {@code
     * accuracy}, the worst bias and the worst noise are then about equal.
     */
    private static final double DOMINANCE = 0.75;

    /** In bits². Both are fitted to the worst inputs of the study {@code accuracy}, and frozen by the stored format. */
    private static final double VARIANCE_FACTOR = 1.12;

    private static final double DIFFERENCE_VARIANCE = 2.2;

    private static final int SMALL_COUNTS = 1 << 12;
    private static final double[] SMALL_TERMS = IntStream.range(0, SMALL_COUNTS)
            .mapToDouble(count -> count == 0 ? 0 : count * Math.log(count))
            .toArray();

    private final double plateau;

    /** Epsilon bounds the estimator's bias here; its variance is a matter of width. */
    public Entropy(double epsilon) {
        this.plateau = BucketSketch.plateau(epsilon);
    }

    /** The binary entropy, -s * log2(s) - (1 - s) * log2(1 - s). */
    public static double binary(double share) {
        return share == 0
                ? 0
                : -(share * StrictMath.log(share) + (1 - share) * StrictMath.log1p(-share)) / StrictMath.log(2);
    }

    @Override
    public Sketch create(int width, long salt) {
        return new EntropySketch(width, salt, DOMINANCE * plateau);
    }

    @Override
    public Sizing sizing() {
        return new Variances(VARIANCE_FACTOR * (1 + plateau), DIFFERENCE_VARIANCE);
    }

    @Override
    public int heapBytesPerCell() {
        return EntropySketch.STRIDE * Long.BYTES;
    }

    @Override
    public int storedBytesPerCell() {
        return 20;
    }

    @Override
    public double term(long count) {
        double magnitude = Math.abs((double) count);
        return magnitude < SMALL_COUNTS ? SMALL_TERMS[(int) magnitude] : magnitude * Math.log(magnitude);
    }

    @Override
    public double fromTerms(double sum, long rows) {
        return rows == 0 ? 0 : Math.max(0, (term(rows) - sum) / (double) rows / Math.log(2));
    }

    @Override
    public double scale(double value) {
        return 1;
    }

    @Override
    public Range promised(double estimate, double epsilon) {
        return new Range(estimate - epsilon, estimate + epsilon);
    }

    /** By concavity, the whole has at least the parts' weighted mean, and at most that and the entropy of their shares. */
    @Override
    public Range possibleChange(double rows, double added) {
        if (added == 0) {
            return new Range(0, 0);
        }
        double all = rows + added;
        double distinctAfterOne = Math.log(all) - rows / all * Math.log(Math.max(1, rows));
        return new Range(rows == 0 ? 0 : -added / all * Math.log(rows) / Math.log(2), distinctAfterOne / Math.log(2));
    }

    /** The same bounds, with each part's entropy known. */
    @Override
    public Range possibleChange(Range base, double added, double share, boolean anyDeleted) {
        return new Range(
                share * (added - base.upper()), share * (added - base.lower()) + binary(Math.min(share, 1 - share)));
    }

    @Override
    public Clock clock() {
        return Clock.ROWS;
    }

    /** New rows with a share s leave the entropy open by binary(s), depending on whether their values are new. */
    @Override
    public double stepGrowth(double error) {
        double share = 0.5;
        while (binary(share) / 2 > error) {
            share *= 0.99;
        }
        return 1 / (1 - share);
    }

    /** Missing a share d of the rows moves the entropy by about 16 * d bits. */
    @Override
    public int doublingsToForget(double error) {
        return (int) Math.ceil(StrictMath.log(16 / error) / StrictMath.log(2));
    }

    @Override
    public double finestShare(double epsilon) {
        return epsilon / 8;
    }

    /**
     * Blocks are already limited by their share of the rows. This also splits those that change the entropy by much.
     */
    @Override
    public boolean isLight(Summand block, Suffix suffix, double share) {
        return Math.abs(suffix.estimateWith(block) - suffix.estimate()) <= share * 4;
    }

    @Override
    public double blockWeight(Sketch block, long rows) {
        return (double) rows;
    }

    @Override
    public boolean isEntropy() {
        return true;
    }
}
