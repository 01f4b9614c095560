package io.robustsketches.internal.heavy;

import java.util.Arrays;

/** How well the counters agree with a value's estimated count. */
final class Fit {
    /** The logarithm of the number of values that a search could find: each fingerprint, as a short and as a long value. */
    static final double LOG_FINGERPRINTS = 65 * Math.log(2);

    /**
     * This aims at one false value in 1,000 decodings, which may have either sign, and five tests to pass by. It is no
     * bound, as the evidence is judged against noise that peeling has thinned.
     */
    static final double LOG_CONFIDENCE = Math.log(1000 * 2 * 5);

    /** Each repetition's estimate in the direction of the count, from the smallest. */
    private final long[] estimates = new long[PrefixCounters.REPETITIONS];

    private final double magnitude;

    Fit(PrefixCounters counters, Candidate value) {
        long signs = PrefixCounters.signs(value.fingerprint(), value.isLong());
        Arrays.setAll(
                estimates,
                repetition -> Long.signum(value.count()) * counters.estimate(repetition, value.fingerprint(), signs));
        Arrays.sort(estimates);
        this.magnitude = Math.abs((double) value.count());
    }

    long smallestEstimate() {
        return estimates[0];
    }

    /** The sum of the repetitions' distances from the count. */
    double deviation() {
        double sum = 0;
        for (long estimate : estimates) {
            sum += Math.abs((double) estimate - magnitude);
        }
        return sum;
    }

    /** -ln of the chance that m of an absent value's nine estimates reach this one's m-th largest, for the best m from 5. */
    double evidence(MagnitudeHistogram noise) {
        double best = 0;
        double choices = 1;
        for (int below = 0; below <= estimates.length / 2; below++) {
            if (estimates[below] > 0) {
                double chance = noise.tail(MagnitudeHistogram.bin(estimates[below])) / 2;
                best = Math.max(best, -(estimates.length - below) * Math.log(chance) - Math.log(choices));
            }
            choices *= (estimates.length - below) / (below + 1.0);
        }
        return best;
    }
}
