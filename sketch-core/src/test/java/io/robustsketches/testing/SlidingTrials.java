package io.robustsketches.testing;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.sliding.QueryPlan;
import io.robustsketches.internal.sliding.SlidingPlan;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The inputs for {@link WorstCase} of a sliding sketch that is merged from many. Each stream has one row at every position,
 * dealt in turn. A seed also picks the look-back, so the edge and its bursts are swept across the grid of blocks.
 */
public record SlidingTrials(Measured measured, double epsilon, int parts, boolean hasDefaultKey) {
    private static final long NEW_ITEMS = 1L << 40;

    /** Rows of one new value that hold so many times the window's statistic, at a distance inside the edge. */
    private record Burst(double weight, double distance, double length, int item) {}

    public Kind kind() {
        return measured.sliding(epsilon, Long.MAX_VALUE);
    }

    /** Enough that every part is in blocks. */
    public int rows() {
        Statistic statistic = measured.measure(epsilon).statistic();
        return measured.p() == 0
                ? parts * (int) Math.ceil(40 / (epsilon * epsilon))
                : parts
                        * ((hasDefaultKey ? QueryPlan.of(statistic, epsilon) : SlidingPlan.create(statistic, epsilon))
                                        .keptRows()
                                * 7
                                / 2);
    }

    public List<WorstCase.Cell> cells() {
        int rows = rows();
        List<WorstCase.Cell> cells = new ArrayList<>();
        cells.add(distinct("all distinct", rows));
        for (int items = (int) Math.ceil(2 / epsilon) - 1; items < rows / 4; items *= 4) {
            cells.add(cell(String.format(Locale.ROOT, "a loop of %,d values", items), rows, items, 1));
        }
        if (measured.p() > 0) {
            for (int items = (int) Math.ceil(8 / epsilon); items < rows / 16; items *= 4) {
                String name = String.format(Locale.ROOT, "%,d values, one after another", items);
                cells.add(cell(name, rows, items, Math.ceilDiv(rows, items)));
                cells.add(cell(
                        name + ", at the worst edge",
                        rows,
                        random -> worstLookBack(rows),
                        items,
                        Math.ceilDiv(rows, items)));
            }
            cells.add(distinct("a burst just outside", rows, new Burst(8, -0.1, 0, 0)));
            cells.add(distinct("a burst just inside", rows, new Burst(1, 0.1, 0, 0)));
            cells.add(distinct("a burst on each side", rows, new Burst(4, -0.1, 0, 0), new Burst(1, 0.1, 0, 1)));
            cells.add(distinct("a long burst across the edge", rows, new Burst(2, -0.2, 0.4, 0)));
        }
        return cells;
    }

    private WorstCase.Cell distinct(String name, int rows, Burst... bursts) {
        return cell(name, rows, rows, 1, bursts);
    }

    /** The values take turns, each for so many rows. */
    private WorstCase.Cell cell(String name, int rows, int items, int turn, Burst... bursts) {
        return cell(name, rows, random -> (int) (rows * random.nextDouble(0.6, 0.8)), items, turn, bursts);
    }

    private WorstCase.Cell cell(
            String name, int rows, ToIntFunction<SplittableRandom> lookBack, int items, int turn, Burst... bursts) {
        return new WorstCase.Cell(name, 3.0 * rows, () -> seed -> trial(seed, rows, lookBack, items, turn, bursts));
    }

    /** An edge at 1.0101... in binary lies a third of the way into a block of every length, so no level ends close to it. */
    private static int worstLookBack(int rows) {
        return rows - Integer.highestOneBit(rows / 3) * 4 / 3;
    }

    private double trial(
            long seed, int rows, ToIntFunction<SplittableRandom> lookBacks, int items, int turn, Burst[] bursts) {
        SplittableRandom random = new SplittableRandom(seed);
        int lookBack = lookBacks.applyAsInt(random);
        int firstInside = rows - lookBack;
        Spec spec = new Spec(
                kind(), ValueType.BIGINT, hasDefaultKey ? Key.fromSeed(seed).forOneQuery() : Key.fromSeed(seed));
        List<Feeder> feeders =
                Stream.generate(() -> new Feeder(spec)).limit(parts).toList();
        int[] counts = new int[items];
        IntStream.range(firstInside, rows).forEach(row -> counts[row / turn % items]++);
        double terms = Arrays.stream(counts).mapToDouble(measured::term).sum();
        double rowsInside = lookBack;
        for (Burst burst : bursts) {
            // No burst has more than a fifth of the rows, which is as much as a moment below 1 or entropy can notice.
            int size = (int) Math.min(rows / 5.0, Math.pow(burst.weight() * lookBack, 1 / measured.p()));
            double start =
                    firstInside + burst.distance() * lookBack * (burst.length() > 0 ? 1 : random.nextDouble(0.03, 1));
            int inside = 0;
            for (int row = 0; row < size; row++) {
                long position = (long) (start + row * (burst.length() * lookBack + 20) / size);
                feeders.get(row % parts).addAt(NEW_ITEMS + burst.item(), position);
                inside += position >= firstInside ? 1 : 0;
            }
            terms += measured.term(inside);
            rowsInside += inside;
        }
        for (int part = 0; part < parts; part++) {
            for (int row = part; row < rows; row += parts) {
                feeders.get(part).addAt(row / turn % items, row);
            }
        }
        Summary merged = Feeder.merge(feeders.stream().map(Feeder::summary));
        if (merged.isExact() && measured.p() > 0) {
            throw new IllegalStateException("The summary is still exact");
        }
        try {
            return measured.error(merged.estimate(lookBack, false).value(), measured.fromTerms(terms, rowsInside))
                    / epsilon;
        } catch (SketchException refused) {
            return Double.NaN;
        }
    }
}
