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
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Peels the large values off a {@link Residue} without knowing them, by passes of a {@link PrefixSearch}. Each value that is
 * peeled thins the counters, and so lets the next pass forgive more noise.
 */
final class HiddenValueSearch {
    /** Values below this share of the cutoff are left alone. They cannot form a false one that would be listed. */
    static final double LEAST_SHARE = 0.5;

    /** The shares of the cutoff at which a crowd is sought, from the lowest. */
    private static final double[] CROWD_LEVELS = {LEAST_SHARE, 0.65, 0.8};

    /** The search goes on until a heavy value stays hidden with at most this chance. */
    private static final double WANTED_MISS_CHANCE = 0.001;

    /** A search that has run out of steps still answers if the chance is at most this. */
    private static final double ALLOWED_MISS_CHANCE = 0.01;

    /** The expected steps of an ordinary pass: a tenth of a second. */
    private static final long STEPS_PER_PASS = 1 << 25;

    /** Wider sketches get more steps, as they have more prefixes. */
    private static final long STEPS_PER_COUNTER = 300;

    /** In ordinary passes: enough for the densest crowd that can reach the cutoff. */
    private static final int CROWD_EFFORT = 4;

    /** In ordinary passes: what a search may spend rather than refuse. */
    private static final int LAST_EFFORT = 24;

    /** A pass is cut short at this many times its expected steps, which leave out the paths of the true values. */
    private static final int MAX_OVERRUN = 3;

    private static final int MAX_ROUNDS = 128;

    /** A crowd below the cutoff need not be found, so it must not use up the rounds. */
    private static final int MAX_CROWD_ROUNDS = 16;

    /** A value that a pass has found, with its claims on nine counters and its place in the order of peeling. */
    private static final int FOUND_BYTES = 300;

    private final Residue residue;

    /** How many were peeled before any search. */
    private final int knownValues;

    /** Fingerprints that were peeled and put back. They are taken again only if they can be confirmed at once. */
    private final Set<Long> rejected = new HashSet<>();

    private int passes;

    HiddenValueSearch(Residue residue) {
        this.residue = residue;
        this.knownValues = residue.peeled().size();
    }

    /** Goes on until no heavy value is likely to be left, and fails if it cannot get that far. */
    void run() {
        for (int round = 0; round < MAX_ROUNDS; round++) {
            if (!residue.mayHideValues()) {
                return;
            }
            MagnitudeHistogram noise = residue.counters().histogram();
            if (!(round < MAX_CROWD_ROUNDS && peelCrowd(noise)) && !peelHeavyValues(noise)) {
                return;
            }
            residue.refine();
        }
        throw tooManyValues();
    }

    void reject(Candidate value) {
        residue.putBack(value);
        rejected.add(value.fingerprint());
    }

    /**
     * Many values near the cutoff form false fingerprints from their counters. These are only told apart when the true ones
     * are found in the same pass, so this aims as low as it can afford. If a false one was peeled all the same, each of the
     * true ones has lost a counter, and a second pass forgives that. Returns whether it found any.
     */
    private boolean peelCrowd(MagnitudeHistogram noise) {
        CounterCosts costs = LongStream.concat(
                        Arrays.stream(CROWD_LEVELS).mapToLong(share -> (long) Math.ceil(share * residue.cutoff())),
                        LongStream.of(leastCutoff()))
                .mapToObj(level -> new CounterCosts(noise, level))
                .filter(level -> isAffordableForCrowd(level, 0))
                .findFirst()
                .orElse(null);
        if (costs == null) {
            return false;
        }
        return pass(noise, costs, 0, CROWD_EFFORT).foundAny()
                || (hasFoundAny()
                        && isAffordableForCrowd(costs, costs.ofZero())
                        && pass(noise, costs, costs.ofZero(), CROWD_EFFORT).foundAny());
    }

    private boolean isAffordableForCrowd(CounterCosts costs, int allowance) {
        return new SearchCostModel(residue.counters(), costs).expectedSteps(allowance) <= steps(CROWD_EFFORT);
    }

    /** Returns whether it found any. If not, it has shown that none is likely to be left. */
    private boolean peelHeavyValues(MagnitudeHistogram noise) {
        CounterCosts costs = new CounterCosts(noise, leastCutoff());
        double[] missChances = costs.missChances(
                (long) Math.ceil(residue.cutoff()), residue.counters().width());
        int enough = allowanceFor(missChances, ALLOWED_MISS_CHANCE);
        Pass pass = pass(noise, costs, wantedAllowance(costs.ofZero(), missChances), 1);
        if (pass.fallsShortOf(enough)) {
            pass = pass(noise, costs, enough, LAST_EFFORT);
        }
        if (pass.fallsShortOf(enough)) {
            throw tooManyValues();
        }
        return pass.foundAny();
    }

    private static SketchException tooManyValues() {
        return new SketchException("Too many values have a count or change close to threshold times L2 for the sketch"
                + " to tell them apart: build the sketches with another threshold, or use an exact GROUP BY");
    }

    private long leastCutoff() {
        return (long) Math.ceil(residue.cutoffLess(1));
    }

    private boolean hasFoundAny() {
        return residue.peeled().size() > knownValues;
    }

    /** Where values were hidden, the last of them may cancel each other in one counter. Forgiving two would take too long. */
    private int wantedAllowance(int costOfZero, double[] missChances) {
        int forNoise = allowanceFor(missChances, WANTED_MISS_CHANCE);
        return hasFoundAny() ? Math.max(forNoise, Math.min(forNoise + costOfZero, 2 * costOfZero - 1)) : forNoise;
    }

    private static int allowanceFor(double[] missChances, double wanted) {
        int allowance = 0;
        while (missChances[allowance] > wanted) {
            allowance++;
        }
        return allowance;
    }

    private double steps(int effort) {
        return effort
                * (double)
                        (STEPS_PER_PASS + STEPS_PER_COUNTER * residue.counters().width());
    }

    /** A pass that is complete has tried every path within its allowance. */
    private record Pass(boolean foundAny, boolean isComplete, int allowance) {
        boolean fallsShortOf(int neededAllowance) {
            return !foundAny && (!isComplete || allowance < neededAllowance);
        }
    }

    private Pass pass(MagnitudeHistogram noise, CounterCosts costs, int wantedAllowance, int effort) {
        long used = WorkingMemory.used();
        SearchCostModel model = new SearchCostModel(residue.counters(), costs);
        int allowance = model.affordableAllowance(wantedAllowance, steps(effort));
        Predicate<Candidate> isPlausible = value -> isPlausible(value, costs, noise);
        List<Candidate> found = new ArrayList<>();
        boolean isComplete = new PrefixSearch(residue.counters(), costs, model)
                .run(
                        allowance,
                        (long) (MAX_OVERRUN * steps(effort)),
                        Bits.mix(passes++),
                        leaves -> bestFit(leaves, isPlausible).ifPresent(value -> {
                            WorkingMemory.reserveGrowth(
                                    (long) FOUND_BYTES * found.size(), FOUND_BYTES * (found.size() + 1L));
                            found.add(value);
                        }));
        int before = residue.peeled().size();
        peelSurestFirst(found, isPlausible);
        WorkingMemory.releaseTo(used);
        return new Pass(residue.peeled().size() > before, isComplete, allowance);
    }

    /** Fingerprints under one first prefix are mostly near misses of one true value, so only the best fit is taken. */
    private Optional<Candidate> bestFit(LongArrayList leaves, Predicate<Candidate> isPlausible) {
        Cancellation.check();
        if (leaves.isEmpty()) {
            return Optional.empty();
        }
        return leaves.longStream()
                .boxed()
                .flatMap(leaf -> Stream.of(residue.estimate(leaf, false), residue.estimate(leaf, true)))
                .filter(isPlausible)
                .min(Comparator.comparingDouble(value -> residue.fit(value).deviation()));
    }

    private boolean isPlausible(Candidate value, CounterCosts costs, MagnitudeHistogram noise) {
        if (residue.size(value) < LEAST_SHARE * residue.cutoff()) {
            return false;
        }
        Fit fit = residue.fit(value);
        if (rejected.contains(value.fingerprint())) {
            return fit.evidence(noise) >= Fit.LOG_FINGERPRINTS + Fit.LOG_CONFIDENCE;
        }
        boolean allCountersAreLarge = fit.smallestEstimate() > 0 && costs.of(fit.smallestEstimate()) == 0;
        return allCountersAreLarge || fit.evidence(noise) >= Fit.LOG_FINGERPRINTS + 1;
    }

    /**
     * A false fingerprint is made of the counters of true values, and peeling it would hide them. It has fewer counters
     * to itself than they do, so it comes last, when those are gone.
     */
    private void peelSurestFirst(List<Candidate> found, Predicate<Candidate> isPlausible) {
        Int2IntOpenHashMap claims = new Int2IntOpenHashMap();
        found.forEach(
                value -> residue.counters().indexes(value.fingerprint()).forEach(index -> claims.addTo(index, 1)));
        found.stream()
                .map(value -> new Found(
                        value, ownCounters(value, claims), residue.fit(value).deviation()))
                .sorted(Comparator.comparingLong(Found::ownCounters).reversed().thenComparingDouble(Found::deviation))
                .map(surest -> residue.estimateAgain(surest.value()))
                .filter(isPlausible)
                .map(value -> residue.bestSibling(value, LEAST_SHARE * residue.cutoff()))
                .filter(value -> !rejected.contains(value.fingerprint()) || isPlausible.test(value))
                .forEachOrdered(residue::peel);
    }

    private record Found(Candidate value, long ownCounters, double deviation) {}

    /** How many of a value's counters are large, and claimed by no other. */
    private long ownCounters(Candidate value, Int2IntOpenHashMap claims) {
        PrefixCounters counters = residue.counters();
        return counters.indexes(value.fingerprint())
                .filter(index ->
                        claims.get(index) == 1 && Math.abs((double) counters.counter(index)) >= residue.size(value) / 2)
                .count();
    }
}
