package io.robustsketches.testing;

import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Sets of ids, of which an overlap wants those in all of the first {@code included} and in none of the rest. */
public record Audience(String name, int included, List<BitSet> sets) {
    /** Sets of the given size, or shares of it. */
    public static List<Audience> sweep(int size) {
        List<Audience> all = new ArrayList<>();
        all.add(of("a funnel of 8, each 70% of the last", 8, 8, set -> range(0, (int) (size * Math.pow(0.7, set)))));
        all.add(of("3 that share half", 3, 3, set -> range(set * size / 4, size + set * size / 4)));
        all.add(of("8 that share 2%", 8, 8, set -> range(set * size * 7 / 50, size + set * size * 7 / 50)));
        all.add(of("3 that share nothing", 3, 3, set -> range(set * size / 2, size + set * size / 2)));
        all.add(of("4 independent halves", 4, 4, set -> sample(set, size, 0.5)));
        all.add(of("8 independent sets of 70%", 8, 8, set -> sample(set, size, 0.7)));
        all.add(of("in 3 independent halves, not in 2 others", 3, 5, set -> sample(set, size, 0.5)));
        all.add(of(
                "in one, not in another that has 90% of it",
                1, 2, set -> range(set * size / 10, size + set * size / 10)));
        all.add(of(
                "in a hundredth, not in a set that has half of it",
                1,
                2,
                set -> set == 0 ? range(0, size / 100) : range(size / 200, size)));
        return all;
    }

    private static Audience of(String name, int included, int sets, IntFunction<BitSet> ids) {
        return new Audience(
                name, included, IntStream.range(0, sets).mapToObj(ids).toList());
    }

    private static BitSet range(int from, int to) {
        BitSet ids = new BitSet();
        ids.set(from, to);
        return ids;
    }

    private static BitSet sample(long seed, int size, double share) {
        SplittableRandom random = new SplittableRandom(seed);
        return IntStream.range(0, (int) (size / share))
                .filter(id -> random.nextDouble() < share)
                .collect(BitSet::new, BitSet::set, BitSet::or);
    }

    public long truth() {
        return sets.getFirst().stream()
                .filter(id -> IntStream.range(0, sets.size())
                        .allMatch(set -> sets.get(set).get(id) == set < included))
                .count();
    }

    /** Each id has two rows, so that the rows set no limit on their number. */
    public List<Stored> sketches(double epsilon, long seed) {
        return sets.stream()
                .map(ids -> {
                    Feeder feeder = new Feeder(Measured.moment(0).plain(epsilon), seed);
                    ids.stream().forEach(id -> feeder.add(id, 2));
                    return Stored.read(feeder.summary().toBytes());
                })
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
                name, sets.stream().mapToInt(BitSet::cardinality).sum(), () -> seed -> {
                    Estimate overlap = overlap(sketches(epsilon, seed));
                    return truth == overlap.value()
                            ? 0
                            : (truth - overlap.value())
                                    / ((truth > overlap.value() ? overlap.upper() : overlap.lower()) - overlap.value());
                });
    }
}
