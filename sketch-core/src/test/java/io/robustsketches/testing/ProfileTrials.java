package io.robustsketches.testing;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.mergeable.Profile;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.internal.summary.mergeable.ProfileSummary;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Stream;

/** The inputs for {@link WorstCase} of {@code robust_profile}. Its fields have a promise each, so each has inputs of its own. */
public final class ProfileTrials {
    private static final double EPSILON = Measure.DEFAULT_EPSILON;
    private static final double COUNTERS = 700_000;

    private ProfileTrials() {}

    public static List<WorstCase.Cell> cells() {
        return Stream.of(
                        cells(
                                "distinct values",
                                Measured.moment(0),
                                (profile, counts) ->
                                        error(Measured.moment(0), (double) profile.distinctValues(), counts)),
                        cells(
                                "self-join size",
                                Measured.moment(2),
                                (profile, counts) -> error(Measured.moment(2), profile.selfJoinSize(), counts)),
                        cells(
                                "entropy",
                                Measured.ENTROPY,
                                (profile, counts) -> error(Measured.ENTROPY, profile.entropy(), counts)),
                        cells("other values", Measured.moment(2), ProfileTrials::largestOther))
                .flatMap(List::stream)
                .toList();
    }

    private static double error(Measured measured, double estimate, long[] counts) {
        return measured.error(estimate, measured.exact(counts)) / EPSILON;
    }

    private static double largestOther(Profile profile, long[] counts) {
        long[] others = counts.clone();
        profile.top().forEach(ranked -> others[(int) Words.fromBytes(ranked.value())] = 0);
        long largest = Arrays.stream(others).max().orElseThrow();
        return largest > profile.othersAtMost() ? 2 : 0;
    }

    private static List<WorstCase.Cell> cells(
            String field, Measured measured, ToDoubleBiFunction<Profile, long[]> error) {
        return Counts.sweep(measured, EPSILON, measured.plain(EPSILON).sizes().width()).stream()
                .map(shape -> new WorstCase.Cell(field + " of " + shape.name(), COUNTERS + 4.0 * shape.items(), () -> {
                    long[] counts = shape.counts().get();
                    return seed -> error.applyAsDouble(
                            (seed % 2 == 0
                                            ? ValuePattern.SEQUENTIAL.sketch(ProfileKind.of(10), seed, counts)
                                            : Trials.sketch(Feeder.spec(ProfileKind.of(10), seed), counts))
                                    .as(ProfileSummary.TYPE)
                                    .profile(),
                            counts);
                }))
                .toList();
    }
}
