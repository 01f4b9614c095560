package io.robustsketches.testing;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.entropy.Entropy;
import io.robustsketches.internal.estimator.high.HighMoment;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.HighMomentMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.monitor.MonitorKind;
import io.robustsketches.internal.summary.monitor.TurnstileKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import java.util.Arrays;

/** A statistic under test, with its exact value worked out apart from the code under test. */
public record Measured(double p, boolean isEntropy) {
    public static final Measured ENTROPY = new Measured(1, true);

    public static Measured moment(double p) {
        return new Measured(p, false);
    }

    /** From "entropy", or a number. */
    public static Measured parse(String name) {
        return name.equals("entropy") ? ENTROPY : moment(Double.parseDouble(name));
    }

    public Measure measure(double epsilon) {
        return measure(epsilon, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    public Measure measure(double epsilon, long maxDistinct) {
        return isEntropy ? new EntropyMeasure(epsilon) : MomentMeasure.of(p, epsilon, maxDistinct, false);
    }

    public FrequencyKind plain(double epsilon) {
        return new FrequencyKind(measure(epsilon));
    }

    public FrequencyKind plain(double epsilon, long maxDistinct) {
        return new FrequencyKind(measure(epsilon, maxDistinct));
    }

    public FrequencyKind weighted(double epsilon) {
        return new FrequencyKind(MomentMeasure.of(p, epsilon, 1, true));
    }

    public SlidingKind sliding(double epsilon, long span) {
        return new SlidingKind(measure(epsilon), SlidingKind.Positions.BIGINT, span);
    }

    public MonitorKind monitor(double epsilon) {
        return new MonitorKind(measure(epsilon));
    }

    public TurnstileKind turnstile(double epsilon, long maxTwists) {
        return TurnstileKind.of(measure(epsilon), maxTwists);
    }

    public Statistic statistic(double epsilon, boolean deletions, long maxDistinct) {
        return isEntropy
                ? new Entropy(epsilon)
                : p > 2 ? HighMoment.of((int) p, maxDistinct) : new MomentMeasure(p, epsilon, deletions).statistic();
    }

    public double term(long count) {
        double magnitude = Math.abs((double) count);
        if (magnitude <= 1) {
            return isEntropy ? 0 : magnitude;
        }
        return isEntropy ? magnitude * Math.log(magnitude) : Math.pow(magnitude, p);
    }

    public double fromTerms(double terms, double rows) {
        return isEntropy ? (Math.log(rows) - terms / rows) / Math.log(2) : terms;
    }

    public double exact(long[] counts) {
        return fromTerms(Arrays.stream(counts).mapToDouble(this::term).sum(), (double)
                Arrays.stream(counts).sum());
    }

    /** The exact value over a range of rows. */
    public double exact(int[] items, int from, int to) {
        long[] counts = new long[Arrays.stream(items, from, to).max().orElse(0) + 1];
        Arrays.stream(items, from, to).forEach(item -> counts[item]++);
        return exact(counts);
    }

    /** In the units of epsilon: relative for a moment, and bits for entropy. */
    public double error(double estimate, double truth) {
        return estimate == truth ? 0 : isEntropy ? estimate - truth : estimate / truth - 1;
    }

    @Override
    public String toString() {
        return isEntropy ? "entropy" : "p = " + p;
    }
}
