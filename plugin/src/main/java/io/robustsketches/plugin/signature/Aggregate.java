package io.robustsketches.plugin.signature;

import static io.robustsketches.plugin.signature.Argument.EPSILON;
import static io.robustsketches.plugin.signature.Argument.K;
import static io.robustsketches.plugin.signature.Argument.MAX_DISTINCT;
import static io.robustsketches.plugin.signature.Argument.P;
import static io.robustsketches.plugin.signature.Argument.POSITION;
import static io.robustsketches.plugin.signature.Argument.SEED;
import static io.robustsketches.plugin.signature.Argument.SPAN;
import static io.robustsketches.plugin.signature.Argument.THRESHOLD;
import static io.robustsketches.plugin.signature.Argument.WEIGHT;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The declarations of the aggregates that take values. Each that has no position, except the profile, also gets a weighted form.
 *
 *
 * @param optional trailing arguments, each of which needs those before it
 */
public record Aggregate(
        String name,
        Subject subject,
        Result result,
        List<Argument> required,
        List<Argument> optional,
        String description) {
    private static final List<Aggregate> DECLARED = List.of(
            new Aggregate(
                    "robust_fp",
                    Subject.MOMENT,
                    Result.NUMBER,
                    List.of(P),
                    List.of(EPSILON, SEED, MAX_DISTINCT),
                    "Estimates F_p, the sum over distinct values of count^p"),
            new Aggregate(
                    "robust_entropy",
                    Subject.ENTROPY,
                    Result.NUMBER,
                    List.of(),
                    List.of(EPSILON, SEED),
                    "Estimates the Shannon entropy of the values, in bits"),
            new Aggregate(
                    "l2_heavy_hitters",
                    Subject.HEAVY_HITTERS,
                    Result.HEAVY_HITTERS,
                    List.of(THRESHOLD),
                    List.of(SEED),
                    "Finds the values whose count is at least threshold times L2, with their counts"),
            new Aggregate(
                    "l2_top_k",
                    Subject.TOP_K,
                    Result.TOP_K,
                    List.of(K),
                    List.of(THRESHOLD, SEED),
                    "Ranks the k most frequent values, with bounds on their counts. Past 250,000 distinct values, those that"
                            + " do not stand out are left out: lower threshold to see more"),
            new Aggregate(
                    "robust_profile",
                    Subject.PROFILE,
                    Result.PROFILE,
                    List.of(),
                    List.of(K, SEED),
                    "Profiles a column in one pass: its rows, NULLs, distinct values, entropy, self-join size and k most frequent values"),
            new Aggregate(
                    "sliding_fp",
                    Subject.MOMENT,
                    Result.NUMBER,
                    List.of(POSITION, P, SPAN),
                    List.of(EPSILON, SEED, MAX_DISTINCT),
                    "Estimates F_p of the rows within span of the latest position"),
            new Aggregate(
                    "sliding_entropy",
                    Subject.ENTROPY,
                    Result.NUMBER,
                    List.of(POSITION, SPAN),
                    List.of(EPSILON, SEED),
                    "Estimates the entropy of the rows within span of the latest position, in bits"),
            new Aggregate(
                    "fp_sketch",
                    Subject.MOMENT,
                    Result.SKETCH,
                    List.of(P, EPSILON, SEED),
                    List.of(MAX_DISTINCT),
                    "Builds a mergeable sketch of F_p"),
            new Aggregate(
                    "entropy_sketch",
                    Subject.ENTROPY,
                    Result.SKETCH,
                    List.of(EPSILON, SEED),
                    List.of(),
                    "Builds a mergeable sketch of entropy"),
            new Aggregate(
                    "l2_heavy_hitters_sketch",
                    Subject.HEAVY_HITTERS,
                    Result.SKETCH,
                    List.of(THRESHOLD, SEED),
                    List.of(),
                    "Builds a mergeable sketch of L2 heavy hitters"),
            new Aggregate(
                    "sliding_fp_sketch",
                    Subject.MOMENT,
                    Result.SKETCH,
                    List.of(POSITION, P, SPAN, EPSILON, SEED),
                    List.of(MAX_DISTINCT),
                    "Builds a mergeable sketch of F_p for any look-back up to span"),
            new Aggregate(
                    "sliding_entropy_sketch",
                    Subject.ENTROPY,
                    Result.SKETCH,
                    List.of(POSITION, SPAN, EPSILON, SEED),
                    List.of(),
                    "Builds a mergeable sketch of entropy for any look-back up to span"));

    static Stream<Overload> overloads() {
        return DECLARED.stream()
                .flatMap(aggregate -> aggregate.required.contains(POSITION)
                        ? Stream.of(PositionType.values()).flatMap(aggregate::overloads)
                        : (aggregate.countsNulls() ? Stream.of(aggregate) : Stream.of(aggregate, aggregate.weighted()))
                                .flatMap(form -> form.overloads(PositionType.BIGINT)));
    }

    /** Whether it sees the rows whose value is NULL, which all others skip. */
    public boolean countsNulls() {
        return subject == Subject.PROFILE;
    }

    private Aggregate weighted() {
        List<Argument> arguments =
                Stream.concat(Stream.of(WEIGHT), required.stream()).toList();
        return new Aggregate(
                name + "_weighted",
                subject,
                result,
                arguments,
                optional,
                description + ", counting each row by its weight");
    }

    private Stream<Overload> overloads(PositionType position) {
        return IntStream.rangeClosed(0, optional.size())
                .mapToObj(given -> Stream.concat(
                                required.stream(), optional.stream().limit(given))
                        .toList())
                .map(arguments -> new Overload(this, arguments, position));
    }
}
