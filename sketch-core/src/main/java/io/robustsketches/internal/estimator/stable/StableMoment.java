package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Sizing;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Variances;
import org.jspecify.annotations.Nullable;

/** F_p for p between 0 and 2. */
public final class StableMoment extends Moment {
    /**
     * Doubles in each stable sum. For small p the terms span hundreds of bits, and a deleted large term would take the small
     * ones with it, so each limb keeps what the one before it rounded away.
     */
    final int limbs;

    /** How many average buckets a value must outweigh before the signed sums count. */
    final double dominance;

    private @Nullable Variates variates;

    private StableMoment(double p, Variances variances, int limbs, double dominance) {
        super(p, variances, StableSketch.stride(limbs) * Long.BYTES, (int) Math.ceil(12 + 13 / p));
        this.limbs = limbs;
        this.dominance = dominance;
    }

    public static StableMoment of(double p, double epsilon) {
        // These variances are fitted to the worst inputs of the study `accuracy`, and frozen by the stored format. For
        // small p, a plateau's values are far from dominating their buckets, as their counts are raised to that power.
        double plateau = (1 + BucketSketch.plateau(epsilon)) * Math.min(1, 0.35 + p);
        double variance = (0.6 + 0.2 * p * p) * plateau;
        // The variance that the stable sums leave unused is spent on using the signed sums only for heavier values,
        // which lowers the bias. Some is held back, and more in narrow sketches, whose errors have a long upper tail.
        double dominance = (0.85 - 0.4 * epsilon) * variance / OrderedMean.variance(p) - 1;
        return new StableMoment(
                p, new Variances(variance, (0.8 + p * p) * (1 + plateau) / 2), (int) Math.ceil(0.4 / p), dominance);
    }

    /**
     * In the study {@code accuracy}, a tracker's worst variance is 0.8 of what the widths allow, and a difference's
     * about what they allow a tracker. Frozen by the stored format.
     */
    @Override
    public Sizing measuredSizing() {
        Variances allowed = (Variances) sizing();
        return new Variances(0.85 * allowed.ofTracker(), Math.min(allowed.ofDifference(), 1.05 * allowed.ofTracker()));
    }

    /** Worked out when the first sketch is made. Threads that race get equal tables. */
    Variates variates() {
        Variates known = variates == null ? Variates.symmetric(p) : variates;
        variates = known;
        return known;
    }

    @Override
    public Sketch create(int width, long salt) {
        return new StableSketch(this, width, salt);
    }
}
