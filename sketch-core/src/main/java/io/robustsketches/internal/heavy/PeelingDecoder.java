package io.robustsketches.internal.heavy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * Recovers the heavy values of a {@link PrefixCounters} by peeling: subtracting them from a copy, one at a time.
 *
 * <p>The values in the dictionary go first. If large counters remain, a {@link HiddenValueSearch} finds the fingerprints behind
 * them. Among 2^64 fingerprints some fit by chance, so a value is listed only if its counters are too unlikely for that,
 * given what is left once all others are peeled.
 */
final class PeelingDecoder {
    /** Estimates below this share of the cutoff are mostly noise, and subtracting them would add more. */
    private static final double PEELED_SHARE = 0.3;

    private static final int MAX_RETRIES = 3;

    private final Residue residue;
    private final ValueDictionary dictionary;

    /**
     * Peels the heavy values of the dictionary.
     *
     * @param signed whether counts may be negative, as changes are
     */
    PeelingDecoder(PrefixCounters counters, double threshold, boolean signed, ValueDictionary dictionary) {
        this.residue = new Residue(counters, threshold, signed);
        this.dictionary = dictionary;
        double least = PEELED_SHARE * cutoff();
        Arrays.stream(dictionary.fingerprints())
                .mapToObj(fingerprint -> residue.estimate(fingerprint, dictionary.isLong(fingerprint)))
                .filter(value -> residue.size(value) >= least)
                .sorted(Candidate.LARGEST_FIRST)
                .map(residue::estimateAgain)
                .filter(value -> residue.size(value) >= least)
                .forEachOrdered(residue::peel);
        residue.refine();
    }

    double secondMoment() {
        return residue.secondMoment();
    }

    double cutoff() {
        return residue.cutoff();
    }

    /**
     * The confirmed values that are to be listed. One that cannot reach the cutoff need not be. So it is left out if
     * its bytes are unknown, or if it may be made of the counters of values that are still hidden.
     */
    List<Candidate> heavyValues() {
        HiddenValueSearch search = new HiddenValueSearch(residue);
        search.run();
        for (int retry = 0; retry < MAX_RETRIES && rejectUnconfirmed(search); retry++) {
            search.run();
        }
        MagnitudeHistogram noise = residue.counters().histogram();
        double mustBeListed = residue.cutoffLess(0.5) - (double) noise.errorBound(1);
        boolean isDecoded = !residue.mayHideValues();
        Predicate<Candidate> isSafe =
                value -> isDecoded ? value.hasBytes(dictionary) : dictionary.contains(value.fingerprint());
        return residue.peeled().stream()
                .filter(value -> residue.size(value) >= HeavyHitter.REPORTED * cutoff())
                .filter(value -> residue.size(value) >= mustBeListed || isSafe.test(value))
                .filter(value -> isConfirmed(value, noise))
                .toList();
    }

    /**
     * A false fingerprint can be made of the counters of several true values, and peeling it hides them. So heavy
     * values that are not confirmed are put back. Returns whether there were any.
     */
    private boolean rejectUnconfirmed(HiddenValueSearch search) {
        MagnitudeHistogram noise = residue.counters().histogram();
        List<Candidate> unconfirmed = residue.peeled().stream()
                .filter(value ->
                        !dictionary.contains(value.fingerprint()) && residue.size(value) >= residue.cutoffLess(2))
                .filter(value -> !isConfirmed(value, noise))
                .toList();
        unconfirmed.forEach(search::reject);
        return !unconfirmed.isEmpty();
    }

    private boolean isConfirmed(Candidate peeled, MagnitudeHistogram noise) {
        return residue.testInPlace(peeled, value -> {
            double evidence = residue.fit(value).evidence(noise);
            if (dictionary.contains(value.fingerprint())) {
                return evidence >= Math.log(dictionary.size()) + Fit.LOG_CONFIDENCE;
            }
            return evidence >= Fit.LOG_FINGERPRINTS + Fit.LOG_CONFIDENCE
                    && residue.bestSibling(value, HiddenValueSearch.LEAST_SHARE * cutoff())
                                    .fingerprint()
                            == value.fingerprint();
        });
    }
}
