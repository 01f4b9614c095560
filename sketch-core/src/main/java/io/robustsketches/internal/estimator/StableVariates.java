package io.robustsketches.internal.estimator;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Symmetric p-stable variates by the method of Chambers, Mallows and Stuck, scaled and rounded to whole numbers. Their
 * sums are then exact up to 2^53, and pack into few bytes.
 */
final class StableVariates {
    private static final int MAX_CACHED = 32;
    private static final Map<Double, StableVariates> CACHE = new ConcurrentHashMap<>();

    private final Quantiles angles;
    private final Quantiles exponentials;

    private StableVariates(double p) {
        double scale = scale(p);
        double power = (1 - p) / p;
        angles = new Quantiles(uniform -> {
            double angle = (1 - uniform) * Math.PI / 2;
            return scale
                    * StrictMath.sin(p * angle)
                    * StrictMath.pow(StrictMath.sin(uniform * Math.PI / 2), -1 / p)
                    * StrictMath.pow(StrictMath.cos((1 - p) * angle), power);
        });
        exponentials = new Quantiles(
                uniform -> StrictMath.pow(p < 1 ? -StrictMath.log1p(-uniform) : -StrictMath.log(uniform), -power));
    }

    static StableVariates of(double p) {
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(p, StableVariates::new);
    }

    /** Large enough that only about one variate in 2,000 rounds to zero. */
    static double scale(double p) {
        return Math.scalb(1.0, (int) Math.ceil(p < 1 ? 6 + 4 / p : 10));
    }

    /** Draws by the lowest {@link BucketSketch#VARIATE_BITS} bits. */
    double draw(long bits, long seed) {
        double magnitude = Math.rint(angles.draw(bits, seed) * exponentials.draw(bits >>> Quantiles.INDEX_BITS, ~seed));
        long sign = bits >>> (BucketSketch.VARIATE_BITS - 1) << 63;
        return Double.longBitsToDouble(Double.doubleToRawLongBits(magnitude) ^ sign);
    }
}
