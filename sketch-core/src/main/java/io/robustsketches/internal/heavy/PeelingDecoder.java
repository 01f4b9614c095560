package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Bits;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Recovers the heavy values of a {@link PrefixCounters} by subtracting them from a copy, one at a time.
 *
 * <p>The values in the dictionary go first. If large counters remain, a {@link PrefixSearch} finds the fingerprints behind
 * them. Among 2^64 fingerprints some fit by chance, so a value is listed only if its counters are too unlikely for that,
 * given what is left once all others are subtracted.
 */
final class PeelingDecoder {
    /** Estimates below this share of the cutoff are mostly noise, and subtracting them would add more. */
    private static final double PEELED_SHARE = 0.3;

    /** The same for a value that a search finds. Values below it cannot form a false one that would be listed. */
    private static final double SEARCHED_SHARE = 0.5;

    /** The logarithm of the number of values that a search could find: each fingerprint, as a short and as a long value. */
    private static final double LOG_FINGERPRINTS = 65 * Math.log(2);

    /** A false value is listed once in 1,000 decodings at most. It may have either sign, and five tests to pass by. */
    private static final double LOG_CONFIDENCE = Math.log(1000 * 2 * 5);

    /** The search goes on until a heavy value stays hidden with at most this chance. */
    private static final double WANTED_MISS_CHANCE = 0.001;

    /** A search that has run out of steps still answers if the chance is at most this. */
    private static final double ALLOWED_MISS_CHANCE = 0.01;

    /** The expected steps of a thorough pass: a tenth of a second. Wider sketches get more, as they have more prefixes. */
    private static final long STEPS_PER_PASS = 1 << 25;

    private static final long STEPS_PER_COUNTER = 300;

    /** The steps of each kind of pass, relative to a thorough one. The last resort is for a search that would have to refuse. */
    private static final double THOROUGH = 1;

    private static final double CROWD = 4;
    private static final double LAST_RESORT = 24;

    /** The shares of the cutoff at which a crowd is sought, from the lowest. */
    private static final double[] CROWD_LEVELS = {SEARCHED_SHARE, 0.65, 0.8};

    /** A pass is cut short at this many times its expected steps, which leave out the paths of the true values. */
    private static final int MAX_OVERRUN = 3;

    private static final int MAX_ROUNDS = 128;
    private static final int MAX_RETRIES = 3;

    private final PrefixCounters residue;
    private final double threshold;
    private final boolean signed;
    private final ValueDictionary dictionary;

    /** What has been subtracted, by fingerprint. */
    private final Map<Long, Candidate> peeled = new LinkedHashMap<>();

    /** Fingerprints that were subtracted and put back. They are taken again only if they can be confirmed at once. */
    private final Set<Long> rejected = new HashSet<>();

    /** How many were subtracted before any search. */
    private final int knownValues;

    private double secondMoment;
    private int passes;

    private enum Outcome {
        FOUND,
        NONE_HIDDEN,
        UNDECIDED
    }

    /**
     * Subtracts the heavy values of the dictionary.
     *
     * @param signed whether counts may be negative, as changes are
     */
    PeelingDecoder(PrefixCounters counters, double threshold, boolean signed, ValueDictionary dictionary) {
        this.residue = counters.copy();
        this.threshold = threshold;
        this.signed = signed;
        this.dictionary = dictionary;
        this.secondMoment = residue.secondMoment();
        double least = PEELED_SHARE * cutoff();
        Arrays.stream(dictionary.fingerprints())
                .mapToObj(fingerprint -> estimate(fingerprint, dictionary.isLong(fingerprint)))
                .filter(value -> size(value.count()) >= least)
                .sorted(Candidate.LARGEST_FIRST)
                .map(value -> estimate(value.fingerprint(), value.isLong()))
                .filter(value -> size(value.count()) >= least)
                .forEachOrdered(this::peel);
        refine();
        this.knownValues = peeled.size();
    }

    /** F_2. The subtracted values are summed apart, since two of them in one counter would skew a sum of squares. */
    double secondMoment() {
        return secondMoment;
    }

    /** Threshold times L2. */
    double cutoff() {
        return HeavyHitter.cutoff(threshold, Math.max(1, secondMoment));
    }

    /** The confirmed values that are to be listed. One whose bytes are unknown is left out unless it may reach the cutoff. */
    List<Candidate> heavyValues() {
        search();
        for (int retry = 0; retry < MAX_RETRIES && restoreUnconfirmed(); retry++) {
            search();
        }
        MagnitudeHistogram noise = residue.histogram();
        double cutoff = cutoff();
        double mustBeListed = cutoff * (1 - HeavyHitterSketch.F2_ERROR * threshold / 2) - (double) noise.errorBound(1);
        return peeled.values().stream()
                .filter(value -> size(value.count()) >= HeavyHitter.REPORTED * cutoff)
                .filter(value -> value.hasBytes(dictionary) || size(value.count()) >= mustBeListed)
                .filter(value -> isConfirmed(value, noise))
                .toList();
    }

    /**
     * A false fingerprint can be made of the counters of several true values, and subtracting it hides them. So heavy
     * values that are not confirmed are put back. Returns whether there were any.
     */
    private boolean restoreUnconfirmed() {
        MagnitudeHistogram noise = residue.histogram();
        List<Candidate> unconfirmed = peeled.values().stream()
                .filter(value -> !dictionary.contains(value.fingerprint())
                        && size(value.count()) >= cutoff() * (1 - HeavyHitterSketch.F2_ERROR * threshold * 2))
                .filter(value -> !isConfirmed(value, noise))
                .toList();
        if (unconfirmed.isEmpty()) {
            return false;
        }
        for (Candidate value : unconfirmed) {
            residue.add(value.fingerprint(), value.isLong(), value.count());
            peeled.remove(value.fingerprint());
            rejected.add(value.fingerprint());
        }
        return true;
    }

    private boolean isConfirmed(Candidate value, MagnitudeHistogram noise) {
        residue.add(value.fingerprint(), value.isLong(), value.count());
        double evidence = new Fit(residue, value).evidence(noise);
        boolean isConfirmed = dictionary.contains(value.fingerprint())
                ? evidence >= Math.log(dictionary.size()) + LOG_CONFIDENCE
                : evidence >= LOG_FINGERPRINTS + LOG_CONFIDENCE
                        && bestSibling(value).fingerprint() == value.fingerprint();
        residue.add(value.fingerprint(), value.isLong(), -value.count());
        return isConfirmed;
    }

    /** Searches in rounds. Each value that is subtracted thins the counters, and so lets the next round forgive more. */
    private void search() {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            if (residue.repetitionsReaching(HeavyHitter.REPORTED * cutoff()) <= PrefixCounters.REPETITIONS / 2) {
                return;
            }
            Outcome outcome = searchUntilAnyIsFound();
            if (outcome == Outcome.FOUND) {
                refine();
            } else if (outcome == Outcome.UNDECIDED) {
                break;
            } else {
                return;
            }
        }
        throw new SketchException("Too many values have a count or change close to threshold times L2 for the sketch"
                + " to tell them apart: build the sketches with another threshold, or use an exact GROUP BY");
    }

    private Outcome searchUntilAnyIsFound() {
        MagnitudeHistogram noise = residue.histogram();
        int before = peeled.size();
        searchForCrowd(noise);
        if (peeled.size() > before) {
            return Outcome.FOUND;
        }
        CounterCosts costs = new CounterCosts(noise, target());
        double[] missChances = costs.missChances((long) Math.ceil(cutoff()), residue.width());
        int enough = allowanceFor(missChances, ALLOWED_MISS_CHANCE);
        int covered = pass(costs, wantedAllowance(costs.ofZero(), missChances), THOROUGH, noise);
        if (peeled.size() == before && covered < enough) {
            covered = pass(costs, enough, LAST_RESORT, noise);
        }
        if (peeled.size() > before) {
            return Outcome.FOUND;
        }
        return covered < enough ? Outcome.UNDECIDED : Outcome.NONE_HIDDEN;
    }

    /**
     * Many values near the cutoff form false fingerprints from their counters. These are only told apart when the true ones
     * are found in the same pass, so the search first aims as low as it can afford. If a false one was subtracted all the
     * same, each of the true ones has lost a counter, and a second pass forgives that.
     */
    private void searchForCrowd(MagnitudeHistogram noise) {
        LongStream.concat(
                        Arrays.stream(CROWD_LEVELS).mapToLong(share -> (long) Math.ceil(share * cutoff())),
                        LongStream.of(target()))
                .mapToObj(level -> new CounterCosts(noise, level))
                .filter(costs -> new PrefixSearch(residue, costs).expectedSteps(0) <= steps(CROWD))
                .findFirst()
                .ifPresent(costs -> {
                    int before = peeled.size();
                    pass(costs, 0, CROWD, noise);
                    if (peeled.size() == before && before > knownValues) {
                        pass(costs, costs.ofZero(), THOROUGH, noise);
                    }
                });
    }

    private double steps(double effort) {
        return effort * (double) (STEPS_PER_PASS + STEPS_PER_COUNTER * residue.width());
    }

    /** Subtracts what one pass finds. Returns the allowance within which it tried every path, or -1 if it was cut short. */
    private int pass(CounterCosts costs, int wantedAllowance, double effort, MagnitudeHistogram noise) {
        long used = WorkingMemory.used();
        PrefixSearch search = new PrefixSearch(residue, costs);
        int allowance = search.affordableAllowance(wantedAllowance, steps(effort));
        Predicate<Candidate> isPlausible = value -> isPlausible(value, costs, noise);
        List<Candidate> found = new ArrayList<>();
        boolean isComplete = search.run(
                allowance,
                (long) (MAX_OVERRUN * steps(effort)),
                Bits.mix(passes++),
                leaves -> bestFit(leaves, isPlausible).ifPresent(found::add));
        WorkingMemory.releaseTo(used);
        peelLeastSharedFirst(found, isPlausible);
        return isComplete ? allowance : -1;
    }

    /** The least that the cutoff can be, given the error of F_2. */
    private long target() {
        return (long) Math.ceil(cutoff() * (1 - HeavyHitterSketch.F2_ERROR * threshold));
    }

    /** Where values were hidden, the last of them may cancel each other in one counter. Forgiving two would take too long. */
    private int wantedAllowance(int costOfZero, double[] missChances) {
        int forNoise = allowanceFor(missChances, WANTED_MISS_CHANCE);
        return peeled.size() == knownValues
                ? forNoise
                : Math.max(forNoise, Math.min(forNoise + costOfZero, 2 * costOfZero - 1));
    }

    private static int allowanceFor(double[] missChances, double wanted) {
        int allowance = 0;
        while (missChances[allowance] > wanted) {
            allowance++;
        }
        return allowance;
    }

    /** Fingerprints under one first prefix are mostly near misses of one true value, so only the best fit is taken. */
    private Optional<Candidate> bestFit(LongArrayList leaves, Predicate<Candidate> isPlausible) {
        Cancellation.check();
        if (leaves.isEmpty()) {
            return Optional.empty();
        }
        return leaves.longStream()
                .boxed()
                .flatMap(leaf -> Stream.of(estimate(leaf, false), estimate(leaf, true)))
                .filter(isPlausible)
                .min(Comparator.comparingDouble(this::deviation));
    }

    private boolean isPlausible(Candidate value, CounterCosts costs, MagnitudeHistogram noise) {
        if (size(value.count()) < SEARCHED_SHARE * cutoff()) {
            return false;
        }
        Fit fit = new Fit(residue, value);
        return rejected.contains(value.fingerprint())
                ? fit.evidence(noise) >= LOG_FINGERPRINTS + LOG_CONFIDENCE
                : (fit.smallestEstimate() > 0 && costs.of(fit.smallestEstimate()) == 0)
                        || fit.evidence(noise) >= LOG_FINGERPRINTS + 1;
    }

    /**
     * A false fingerprint is made of the counters of several true values, and subtracting it would hide them all. It shares
     * more of its counters than they do, so it comes last, when those are gone.
     */
    private void peelLeastSharedFirst(List<Candidate> found, Predicate<Candidate> isPlausible) {
        Int2IntOpenHashMap claims = new Int2IntOpenHashMap();
        found.forEach(value -> residue.indexes(value.fingerprint()).forEach(index -> claims.addTo(index, 1)));
        found.stream()
                .sorted(Comparator.comparingLong((Candidate value) -> residue.indexes(value.fingerprint())
                                .filter(index -> claims.get(index) > 1)
                                .count())
                        .thenComparingDouble(this::deviation))
                .map(value -> estimate(value.fingerprint(), value.isLong()))
                .filter(isPlausible)
                .map(this::bestSibling)
                .filter(value -> !rejected.contains(value.fingerprint()) || isPlausible.test(value))
                .forEachOrdered(this::peel);
    }

    /** Among the fingerprints that share all but the last prefix, the one whose counters agree best with each other. */
    private Candidate bestSibling(Candidate value) {
        int bits = residue.shift(PrefixCounters.PREFIX_REPETITIONS - 2);
        Candidate best = value;
        double leastDeviation = deviation(value);
        for (long ending = 0; ending < 2L << bits && leastDeviation > 0; ending++) {
            Candidate sibling = estimate((value.fingerprint() >>> bits << bits) | (ending >> 1), (ending & 1) == 1);
            if (size(sibling.count()) >= SEARCHED_SHARE * cutoff() && deviation(sibling) < leastDeviation) {
                best = sibling;
                leastDeviation = deviation(sibling);
            }
        }
        return best;
    }

    private double deviation(Candidate value) {
        return new Fit(residue, value).deviation();
    }

    /** Estimates each subtracted value again, now that the others are gone. A false one falls back to 0. */
    private void refine() {
        for (Candidate value : List.copyOf(peeled.values())) {
            peel(estimate(value.fingerprint(), value.isLong()));
        }
        if (!peeled.isEmpty()) {
            secondMoment = residue.secondMoment()
                    + peeled.values().stream()
                            .mapToDouble(value -> (double) value.count() * (double) value.count())
                            .sum();
        }
    }

    private void peel(Candidate value) {
        residue.add(value.fingerprint(), value.isLong(), -value.count());
        peeled.merge(value.fingerprint(), value, (earlier, more) -> earlier.withCount(earlier.count() + more.count()));
    }

    private Candidate estimate(long fingerprint, boolean isLong) {
        return new Candidate(fingerprint, isLong, residue.estimate(fingerprint, isLong));
    }

    private double size(long count) {
        return signed ? Math.abs((double) count) : (double) count;
    }
}
