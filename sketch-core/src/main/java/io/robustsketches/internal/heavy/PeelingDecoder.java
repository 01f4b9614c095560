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

    /** The logarithm of the number of values that a search could find: each fingerprint, as a short and as a long value. */
    private static final double LOG_FINGERPRINTS = 65 * Math.log(2);

    /** A false value is listed once in 1,000 decodings at most. It may have either sign, and five tests to pass by. */
    private static final double LOG_CONFIDENCE = Math.log(1000 * 2 * 5);

    /** The search goes on until a heavy value stays hidden with at most this chance. */
    private static final double WANTED_MISS_CHANCE = 0.001;

    /** A search that has run out of steps still answers if the chance is at most this. */
    private static final double ALLOWED_MISS_CHANCE = 0.01;

    /** The expected steps of a pass at effort 1: a twentieth of a second. Wider sketches get more, as they have more prefixes. */
    private static final long STEPS_PER_PASS = 1 << 25;

    private static final long STEPS_PER_COUNTER = 300;

    /** A pass that finds nothing is followed by one at the next effort. The last is only for a search that would have to refuse. */
    private static final double[] EFFORTS = {0.25, 1, 24};

    /** A pass is cut short at this many times its expected steps, which leave out the paths of the true values. */
    private static final int MAX_OVERRUN = 3;

    /** The middle effort gets this many times its steps if that lets it forgive one cancelled counter. */
    private static final int STRETCH = 3;

    private static final int MAX_PASSES = 128;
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
     * A false fingerprint can be made of the counters of several true values, and subtracting it hides them. So heavy values that are not confirmed are put back. Returns whether there were any.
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
        boolean isConfirmed = dictionary.contains(value.fingerprint())
                ? evidence(value, noise) >= Math.log(dictionary.size()) + LOG_CONFIDENCE
                : evidence(value, noise) >= LOG_FINGERPRINTS + LOG_CONFIDENCE
                        && bestSibling(value).fingerprint() == value.fingerprint();
        residue.add(value.fingerprint(), value.isLong(), -value.count());
        return isConfirmed;
    }

    /** Searches in passes. Each value that is subtracted thins the counters, and so lets the next pass forgive more. */
    private void search() {
        int effort = 0;
        double missChance = 1;
        for (int pass = 0; pass < MAX_PASSES && effort < EFFORTS.length; pass++) {
            if (residue.repetitionsReaching(HeavyHitter.REPORTED * cutoff()) <= PrefixCounters.REPETITIONS / 2) {
                return;
            }
            long used = WorkingMemory.used();
            MagnitudeHistogram noise = residue.histogram();
            PrefixSearch search = new PrefixSearch(residue, noise, target());
            double[] missChances = search.missChances((long) Math.ceil(cutoff()));
            int needed = effort == EFFORTS.length - 1
                    ? allowanceFor(missChances, ALLOWED_MISS_CHANCE)
                    : wantedAllowance(search, missChances);
            double steps = EFFORTS[effort] * (double) (STEPS_PER_PASS + STEPS_PER_COUNTER * residue.width());
            if (effort == 1 && search.affordableAllowance(STRETCH * steps) >= search.costOfZero()) {
                steps *= STRETCH;
            }
            int allowance = Math.min(needed, search.affordableAllowance(steps));
            List<Candidate> found = new ArrayList<>();
            boolean isComplete = search.run(
                    allowance,
                    (long) (MAX_OVERRUN * steps),
                    Bits.mix(pass),
                    leaves -> bestFit(leaves, noise).ifPresent(found::add));
            WorkingMemory.releaseTo(used);
            if (peelLeastSharedFirst(found, noise)) {
                refine();
                effort = isComplete ? Math.max(0, effort - 1) : effort;
            } else if (isComplete && allowance == needed) {
                return;
            } else {
                missChance = isComplete ? missChances[allowance] : missChance;
                effort += effort == EFFORTS.length - 2 && missChance <= ALLOWED_MISS_CHANCE ? 2 : 1;
            }
        }
        if (missChance > ALLOWED_MISS_CHANCE) {
            throw new SketchException(
                    "Too many values have a count or change close to threshold times L2 for the sketch"
                            + " to tell them apart: build the sketches with another threshold, or use an exact GROUP BY");
        }
    }

    /** The least that the cutoff can be, given the error of F_2. */
    private long target() {
        return (long) Math.ceil(cutoff() * (1 - HeavyHitterSketch.F2_ERROR * threshold));
    }

    /** Where values were hidden, the last of them may cancel each other in one counter. Forgiving two would take too long. */
    private int wantedAllowance(PrefixSearch search, double[] missChances) {
        int forNoise = allowanceFor(missChances, WANTED_MISS_CHANCE);
        return peeled.size() == knownValues
                ? forNoise
                : Math.max(forNoise, Math.min(forNoise + search.costOfZero(), 2 * search.costOfZero() - 1));
    }

    private static int allowanceFor(double[] missChances, double wanted) {
        int allowance = 0;
        while (missChances[allowance] > wanted) {
            allowance++;
        }
        return allowance;
    }

    /** Fingerprints under one first prefix are mostly near misses of one true value, so only the best fit is taken. */
    private Optional<Candidate> bestFit(LongArrayList leaves, MagnitudeHistogram noise) {
        Cancellation.check();
        if (leaves.isEmpty()) {
            return Optional.empty();
        }
        return leaves.longStream()
                .boxed()
                .flatMap(leaf -> Stream.of(estimate(leaf, false), estimate(leaf, true)))
                .filter(value -> isPlausible(value, noise))
                .min(Comparator.comparingDouble(this::misfit));
    }

    private boolean isPlausible(Candidate value, MagnitudeHistogram noise) {
        if (size(value.count()) < HeavyHitter.REPORTED * cutoff()) {
            return false;
        }
        return rejected.contains(value.fingerprint())
                ? evidence(value, noise) >= LOG_FINGERPRINTS + LOG_CONFIDENCE
                : sortedEstimates(value)[0] >= target() || evidence(value, noise) >= LOG_FINGERPRINTS + 1;
    }

    /**
     * A false fingerprint is made of the counters of several true values, and subtracting it would hide them all. It shares
     * more of its counters than they do, so it comes last, when those are gone. Returns whether any value was subtracted.
     */
    private boolean peelLeastSharedFirst(List<Candidate> found, MagnitudeHistogram noise) {
        Int2IntOpenHashMap claims = new Int2IntOpenHashMap();
        found.forEach(value -> residue.indexes(value.fingerprint()).forEach(index -> claims.addTo(index, 1)));
        int before = peeled.size();
        found.stream()
                .sorted(Comparator.comparingLong((Candidate value) -> residue.indexes(value.fingerprint())
                                .filter(index -> claims.get(index) > 1)
                                .count())
                        .thenComparingDouble(this::misfit))
                .map(value -> estimate(value.fingerprint(), value.isLong()))
                .filter(value -> isPlausible(value, noise))
                .map(this::bestSibling)
                .filter(value -> !rejected.contains(value.fingerprint()) || isPlausible(value, noise))
                .forEachOrdered(this::peel);
        return peeled.size() > before;
    }

    /** Among the fingerprints that share all but the last prefix, the one whose counters agree best with each other. */
    private Candidate bestSibling(Candidate value) {
        int bits = residue.shift(PrefixCounters.PREFIX_REPETITIONS - 2);
        Candidate best = value;
        double bestMisfit = misfit(value);
        for (long ending = 0; ending < 2L << bits && bestMisfit > 0; ending++) {
            Candidate sibling = estimate((value.fingerprint() >>> bits << bits) | (ending >> 1), (ending & 1) == 1);
            if (size(sibling.count()) >= HeavyHitter.REPORTED * cutoff() && misfit(sibling) < bestMisfit) {
                best = sibling;
                bestMisfit = misfit(sibling);
            }
        }
        return best;
    }

    /** The sum of the repetitions' distances from the count. */
    private double misfit(Candidate value) {
        double sum = 0;
        for (long estimate : sortedEstimates(value)) {
            sum += Math.abs((double) estimate - Math.abs((double) value.count()));
        }
        return sum;
    }

    /** -ln of the chance that m of an absent value's nine estimates reach this one's m-th largest, for the best m from 5. */
    private double evidence(Candidate value, MagnitudeHistogram noise) {
        long[] estimates = sortedEstimates(value);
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

    /** Each repetition's estimate in the direction of the count, from the smallest. */
    private long[] sortedEstimates(Candidate value) {
        long signs = PrefixCounters.signs(value.fingerprint(), value.isLong());
        long[] estimates = new long[PrefixCounters.REPETITIONS];
        Arrays.setAll(
                estimates,
                repetition -> Long.signum(value.count()) * residue.estimate(repetition, value.fingerprint(), signs));
        Arrays.sort(estimates);
        return estimates;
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
