package io.robustsketches.testing;

import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Ranges of ids, of which an overlap wants those in all of the first and in none of the rest.
 *
 * @param ranges each from its first id to before its last
 */
public record Audience(String name, int included, List<long[]> ranges) {
    /** Sets of the given size, or shares of it. */
    public static List<Audience> sweep(long size) {
        List<Audience> all = new ArrayList<>();
        for (int sets : new int[] {3, 8}) {
            all.add(of("funnel of " + sets + ", each 70% of the last", sets, sets, set ->
                    new long[] {0, (long) (size * Math.pow(0.7, set))}));
            all.add(of(sets + " equal sets that share half", sets, sets, set ->
                    new long[] {set * size / 2 / (sets - 1), size + set * size / 2 / (sets - 1)}));
            all.add(of(sets + " equal sets that share 2%", sets, sets, set ->
                    new long[] {set * size * 49 / 50 / (sets - 1), size + set * size * 49 / 50 / (sets - 1)}));
        }
        all.add(of("3 sets that share nothing", 3, 3, set -> new long[] {set * size / 2, size + set * size / 2}));
        all.add(of(
                "in one, not in an equal one: 10% left",
                1, 2, set -> new long[] {set * size / 10, size + set * size / 10}));
        all.add(of("in 4, not in 4 others", 4, 8, set -> new long[] {set * size / 8, size + set * size / 8}));
        all.add(of(
                "in a hundredth, not in the large one: half left",
                1,
                2,
                set -> set == 0 ? new long[] {0, size / 100} : new long[] {size / 200, size}));
        return all;
    }

    private static Audience of(String name, int included, int sets, IntFunction<long[]> range) {
        return new Audience(
                name, included, IntStream.range(0, sets).mapToObj(range).toList());
    }

    public long truth() {
        return LongStream.range(ranges.getFirst()[0], ranges.getFirst()[1])
                .filter(id -> IntStream.range(0, ranges.size())
                        .allMatch(set -> (id >= ranges.get(set)[0] && id < ranges.get(set)[1]) == set < included))
                .count();
    }

    public List<Stored> sketches(double epsilon, long seed) {
        return ranges.stream()
                .map(range -> Pairs.range(epsilon, seed, range[0], range[1]))
                .toList();
    }

    public Estimate overlap(List<Stored> sketches) {
        Estimate overlap =
                Stored.overlapAll(sketches.subList(0, included), sketches.subList(included, sketches.size()));
        if (sketches.stream().allMatch(sketch -> sketch.state().isExact())) {
            throw new IllegalStateException("The sketches are still exact");
        }
        return overlap;
    }

    /** Inclusion and exclusion over the estimates of unions, as a user could write it. */
    public double byHand(List<Stored> sketches) {
        double sum = 0;
        for (int subset = 0; subset < 1 << included; subset++) {
            int members = subset | -1 << included;
            Stored union = Stored.union(IntStream.range(0, sketches.size())
                    .filter(set -> (members >> set & 1) == 1)
                    .mapToObj(sketches::get)
                    .toList());
            sum += union == null
                    ? 0
                    : (Integer.bitCount(subset) % 2 == 0 ? -1 : 1)
                            * union.estimate().value();
        }
        return Math.max(0, sum);
    }

    /** For {@link WorstCase}: the error over the distance to the bound on its side. */
    public WorstCase.Cell cell(double epsilon) {
        double truth = (double) truth();
        return new WorstCase.Cell(
                name,
                ranges.stream()
                        .mapToDouble(range -> (double) (range[1] - range[0]))
                        .sum(),
                () -> seed -> {
                    Estimate overlap = overlap(sketches(epsilon, seed));
                    return truth == overlap.value()
                            ? 0
                            : (truth - overlap.value())
                                    / ((truth > overlap.value() ? overlap.upper() : overlap.lower()) - overlap.value());
                });
    }
}
