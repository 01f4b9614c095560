package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.CountSketch;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import java.util.concurrent.atomic.DoubleAdder;

/** What two summaries of all rows tell together. They share one key, and so their noise, which largely cancels. */
public final class Comparisons {
    private Comparisons() {}

    /** F(base + added) - F(base). Both readings come from the same kind of state. */
    public static double difference(FrequencySummary base, FrequencySummary added) {
        FrequencySummary both = base.spec().newState().asFrequencies();
        both.merge(base);
        both.merge(added);
        // This also fails where the sketch doubts itself.
        double later = both.estimate().value();
        if (both.isExact() || base.gross() == 0) {
            return later - base.estimate().value();
        }
        double change = base.asSketch().difference(added.asSketch(), both.asSketch());
        Statistic statistic = base.statistic();
        Range possible = both.anyDeleted()
                ? new Range(
                        -statistic.possible((double) base.gross()).upper(),
                        statistic.possible((double) both.gross()).upper())
                : statistic.possibleChange((double) base.gross(), (double) added.gross());
        return possible.clamp(change);
    }

    /** The rows in the equi-join of the two streams. */
    public static double joinSize(FrequencySummary first, FrequencySummary second) {
        first.spec().checkMergeable(second.spec());
        if (!(first.statistic() instanceof SecondMoment)) {
            throw new SketchException("A join size needs two sketches with p = 2, and this is " + first.spec());
        }
        CountTable ours = first.counted();
        CountTable theirs = second.counted();
        if (ours != null && theirs != null) {
            DoubleAdder sum = new DoubleAdder();
            ours.forEach((fingerprint, count) -> sum.add((double) count * (double) theirs.get(fingerprint)));
            return sum.sum();
        }
        double product = ((CountSketch) first.asSketch()).innerProduct((CountSketch) second.asSketch());
        double most = (double) first.gross() * (double) second.gross();
        return Math.clamp(product, first.anyDeleted() || second.anyDeleted() ? -most : 0, most);
    }
}
