package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.entropy.Divergence;
import io.robustsketches.internal.estimator.second.CountSketch;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.summary.Estimate;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.DoubleAdder;
import org.jspecify.annotations.Nullable;

/** What two summaries of all rows tell together. They have one spec, so their noise is alike, and largely cancels. */
public final class Comparisons {
    private Comparisons() {}

    /** F(base + added) - F(base), from exact counts if both sides have them, and else from sketches of both. */
    public static double difference(FrequencySummary base, FrequencySummary added) {
        Statistic statistic = base.statistic();
        CountTable baseCounts = base.counted();
        CountTable addedCounts = added.counted();
        long totalWeight = Limits.addMagnitude(base.totalWeight(), added.totalWeight());
        if (baseCounts != null && addedCounts != null) {
            CountTable sum = baseCounts.copy();
            sum.reserve(baseCounts.size() + addedCounts.size());
            addedCounts.forEach(sum::add);
            return sum.exact(statistic) - baseCounts.exact(statistic);
        }
        FrequencySummary both = base.spec().newState().as(FrequencySummary.TYPE);
        both.merge(base);
        both.merge(added);
        // This also fails where the sketch finds itself too noisy.
        double later = both.estimate().value();
        if (base.totalWeight() == 0) {
            return later;
        }
        double change = base.asSketch().difference(added.asSketch(), both.asSketch());
        if (addedCounts != null) {
            Estimate earlier = base.estimate();
            change = statistic
                    .possibleChange(
                            new Range(earlier.lower(), earlier.upper()),
                            addedCounts.exact(statistic),
                            (double) added.totalWeight() / (double) totalWeight,
                            both.anyDeleted())
                    .clamp(change);
        }
        Range possible = both.anyDeleted()
                ? new Range(
                        -statistic.possible((double) base.totalWeight()).upper(),
                        statistic.possible((double) totalWeight).upper())
                : statistic.possibleChange((double) base.totalWeight(), (double) added.totalWeight());
        return possible.clamp(change);
    }

    /** The rows in the equi-join of the two streams. */
    public static double joinSize(FrequencySummary first, FrequencySummary second) {

        if (!first.statistic().isSquaredNorm()) {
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
        double most = Math.min(
                maxCount(first, ours) * (double) second.totalWeight(),
                maxCount(second, theirs) * (double) first.totalWeight());
        return Math.clamp(product, first.anyDeleted() || second.anyDeleted() ? -most : 0, most);
    }

    private static double maxCount(FrequencySummary summary, @Nullable CountTable counts) {
        return (double) (counts == null || summary.anyDeleted() ? summary.totalWeight() : counts.countAtRank(1));
    }

    /** The Jensen-Shannon divergence in bits. Empty if either side has no rows, and so no distribution. */
    public static OptionalDouble divergence(FrequencySummary first, FrequencySummary second) {

        if (!first.statistic().isEntropy()) {
            throw new SketchException("A divergence needs two sketches of entropy, and this is " + first.spec());
        }
        if (first.totalWeight() == 0 || second.totalWeight() == 0) {
            return OptionalDouble.empty();
        }
        CountTable ours = first.counted();
        CountTable theirs = second.counted();
        return OptionalDouble.of(
                ours != null && theirs != null
                        ? Divergence.of(ours, first.totalWeight(), theirs, second.totalWeight())
                        : Divergence.of(
                                first.statistic(),
                                first.asSketch(),
                                second.asSketch(),
                                first.spec().salt()));
    }
}
