package io.robustsketches.internal.sliding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Tally;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SlidingFrameworkTest {
    private static final double EPSILON = 0.25;
    private static final int ROWS = 300_000;
    private static final int SPAN = 270_000;

    /** Row {@code i} has {@code items[i]} at {@code positions[i]}; positions rise. */
    private record Rows(int[] items, long[] positions) {
        static Rows of(int[] items) {
            return new Rows(
                    items,
                    LongStream.range(0, items.length).map(row -> row - 1000).toArray());
        }

        /** With a burst of one new value at one position. */
        Rows withBurst(int row, int size) {
            int[] burst = IntStream.generate(() -> 2 * ROWS).limit(size).toArray();
            return new Rows(
                    Stream.of(Arrays.copyOf(items, row), burst, Arrays.copyOfRange(items, row, items.length))
                            .flatMapToInt(Arrays::stream)
                            .toArray(),
                    LongStream.concat(
                                    Arrays.stream(positions),
                                    LongStream.generate(() -> positions[row]).limit(size))
                            .sorted()
                            .toArray());
        }

        double exact(Measured measured, long span) {
            long edge = positions[items.length - 1] - span;
            int first = (int) Arrays.stream(positions)
                    .filter(position -> position <= edge)
                    .count();
            return measured.exact(items, first, items.length);
        }

        Summary feed(Measured measured, long seed, IntStream order) {
            Feeder feeder = new Feeder(measured.sliding(EPSILON, SPAN), seed);
            order.forEach(row -> feeder.addAt(items[row], positions[row]));
            return feeder.summary();
        }

        IntStream all() {
            return IntStream.range(0, items.length);
        }
    }

    static Stream<Measured> statistics() {
        return Stream.of("0", "0.5", "1", "1.5", "2", "entropy").map(Measured::parse);
    }

    private static DoubleStream errors(
            Measured measured, Rows rows, int seeds, LongFunction<Summary> build, long... spans) {
        double[] truths = Arrays.stream(spans)
                .mapToDouble(span -> rows.exact(measured, span))
                .toArray();
        return LongStream.range(0, seeds).parallel().boxed().flatMapToDouble(seed -> {
            State stored = StateParser.read(build.apply(seed).toBytes());
            assertThat(stored.isExact() && measured.p() > 0).isFalse();
            return IntStream.range(0, spans.length)
                    .mapToDouble(index ->
                            measured.error(stored.estimate(spans[index], false).value(), truths[index]));
        });
    }

    private static void assertPromise(Stream<DoubleStream> errors) {
        double[] all =
                errors.flatMapToDouble(part -> DoubleStream.of(part.toArray())).toArray();
        Tally.assertWithin(all, EPSILON, 0.01);
        assertThat(Arrays.stream(all).map(Math::abs).max().orElseThrow()).isLessThan(1.5 * EPSILON);
    }

    private static int[] shuffled(int rows, long seed) {
        int[] order = IntStream.range(0, rows).toArray();
        return IntArrays.shuffle(order, new Random(seed));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void everyShapeIsWithinEpsilonForEveryLookBack(Measured measured) {
        assertPromise(Stream.of(Order.values()).map(order -> {
            Rows rows = Rows.of(order.items(ROWS, 1));
            return errors(
                    measured,
                    rows,
                    4,
                    seed -> rows.feed(measured, seed, rows.all()),
                    SPAN,
                    201_234,
                    77_777,
                    30_001,
                    500,
                    1);
        }));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void rowOrderAndPartialStatesDoNotMatter(Measured measured) {
        assertPromise(Stream.of(Order.DISTINCT, Order.ZIPF_10, Order.BURSTS).flatMap(order -> {
            Rows rows = Rows.of(order.items(ROWS, 1));
            return Stream.<LongFunction<Summary>>of(
                            seed -> rows.feed(measured, seed, rows.all().map(row -> ROWS - 1 - row)),
                            seed -> rows.feed(measured, seed, Arrays.stream(shuffled(ROWS, seed))),
                            seed -> Feeder.merge(IntStream.range(0, 64)
                                    .mapToObj(part -> rows.feed(
                                            measured,
                                            seed,
                                            IntStream.iterate(part, row -> row < ROWS, row -> row + 64)))),
                            seed -> Feeder.merge(IntStream.of(1, 2, 0)
                                    .mapToObj(day -> rows.feed(
                                            measured, seed, IntStream.range(day * ROWS / 3, (day + 1) * ROWS / 3)))))
                    .map(build -> errors(measured, rows, 2, build, SPAN, 150_001, 66_666));
        }));
    }

    /** Here each of the 64 is itself in sketch mode. */
    @ParameterizedTest
    @CsvSource({"2,640000", "0.5,2000000", "entropy,2200000"})
    @Tag("long")
    void interleavedSketchesMerge(String name, int count) {
        Measured measured = Measured.parse(name);
        assertPromise(Stream.of(Order.DISTINCT, Order.LOOP, Order.BURSTS).map(order -> {
            Rows rows = new Rows(
                    order.items(count, 1),
                    LongStream.range(0, count).map(row -> row * ROWS / count).toArray());
            LongFunction<Summary> build =
                    seed -> Feeder.merge(IntStream.range(0, 64).mapToObj(part -> {
                        Summary summary =
                                rows.feed(measured, seed, IntStream.iterate(part, row -> row < count, row -> row + 64));
                        assertThat(summary.isExact()).isFalse();
                        return summary;
                    }));
            return errors(measured, rows, 2, build, SPAN, 150_001, 66_666);
        }));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void aHugeBurstCountsJustInsideTheEdgeAndNotJustAfter(Measured measured) {
        int size = 100_000;
        int at = 100_000;
        Rows rows = Rows.of(Order.DISTINCT.items(ROWS, 1)).withBurst(at, size);
        IntPredicate inBurst = row -> row >= at && row < at + size;
        assertPromise(Stream.<LongFunction<Summary>>of(
                        seed -> rows.feed(measured, seed, rows.all()),
                        // The burst arrives last, into a part of the window that is in coarse blocks by then.
                        seed -> rows.feed(
                                measured,
                                seed,
                                IntStream.concat(
                                        rows.all().filter(inBurst.negate()),
                                        rows.all().filter(inBurst))))
                .map(build -> errors(measured, rows, 4, build, SPAN, ROWS - at, ROWS - at - 1)));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void aLateBurstOverManyPositionsOpensFineBlocks(Measured measured) {
        int[] items = Order.DISTINCT.items(ROWS, 1);
        Arrays.fill(items, 100_000, 160_000, 2 * ROWS);
        long[] positions = LongStream.range(0, ROWS)
                .map(row -> row < 100_000 ? row : row < 160_000 ? 100_000 + (row - 100_000) / 300 : row - 59_800)
                .toArray();
        Rows rows = new Rows(items, positions);
        LongFunction<Summary> lateBurst = seed -> rows.feed(
                measured,
                seed,
                IntStream.concat(rows.all().filter(row -> items[row] < ROWS), IntStream.range(100_000, 160_000)));
        assertPromise(
                Stream.of(errors(measured, rows, 6, lateBurst, 140_000, 140_010, 140_100, 140_199, 140_200, 200_000)));
    }

    /** The paper's figure: an old block that was too light to matter, until its value turns heavy. */
    @ParameterizedTest
    @ValueSource(doubles = {1.5, 2})
    @Tag("long")
    void aSmallOldBlockMayComeToMatter(double p) {
        Measured measured = Measured.moment(p);
        int early = (int) Math.pow(0.01 * ROWS, 1 / p);
        int late = (int) Math.pow(2 * ROWS, 1 / p);
        int[] items = Order.DISTINCT.items(ROWS, 1);
        Arrays.fill(items, 50_000, 50_000 + early, 2 * ROWS);
        Arrays.fill(items, ROWS - late, ROWS, 2 * ROWS);
        Rows rows = Rows.of(items);
        int edge = ROWS - 50_000;
        assertPromise(Stream.of(errors(
                measured,
                rows,
                20,
                seed -> rows.feed(measured, seed, rows.all()),
                edge,
                edge - early / 2,
                edge - early)));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void theStateIsNeverMuchLargerThanTheRowsOfTheWindow(Measured measured) {
        for (int span : new int[] {100, 5000, 50_000, 200_000}) {
            Feeder feeder = new Feeder(measured.sliding(EPSILON, span), 1);
            IntStream.range(0, 700_000).forEach(row -> feeder.addAt(row, row));
            assertThat(feeder.summary().toBytes().length).isLessThan(200 + 10 * span);
            assertThat(feeder.summary().heapBytes()).isLessThan(6 * 16L * span);
        }
    }

    @Test
    void theStateShrinksOnceABurstHasLeftTheWindow() {
        int span = 50_000;
        Feeder feeder = new Feeder(Measured.moment(2).sliding(EPSILON, span), 1);
        IntStream.range(0, 3_000_000).forEach(row -> feeder.addAt(row, row / 100));
        assertThat(feeder.summary().heapBytes()).isGreaterThan(5 * 16L * span);
        IntStream.range(30_000, 1_500_000).forEach(row -> feeder.addAt(row, row));
        assertThat(feeder.summary().heapBytes()).isLessThan(5 * 16L * span);
    }

    @Test
    void positionsMaySpanTheWholeRange() {
        Kind kind = Measured.moment(2).sliding(EPSILON, Long.MAX_VALUE);
        long[] positions = new SplittableRandom(1).longs(100_000).toArray();
        Feeder feeder = new Feeder(kind, 1).addAt(-1, Long.MIN_VALUE).addAt(-2, Long.MAX_VALUE / 2);
        IntStream.range(0, positions.length)
                .forEach(row -> feeder.addAt(row, Math.min(positions[row], Long.MAX_VALUE / 2)));
        State stored = StateParser.read(feeder.summary().toBytes());
        assertThat(stored.isExact()).isFalse();
        assertThat(stored.estimate().value()).isCloseTo(75_000, withinPercentage(100 * EPSILON));
    }

    private static Feeder aggregate(Measured measured, double epsilon, long span, long seed) {
        return new Feeder(new Spec(
                measured.sliding(epsilon, span),
                ValueType.BIGINT,
                Key.fromSeed(seed).forOneQuery()));
    }

    /** This is why an aggregate keeps blocks for every look-back, although it is asked about one. */
    @ParameterizedTest
    @ValueSource(strings = {"0.5", "2", "entropy"})
    void oneRowAfterAGapShortensTheWindowToAnyLength(String name) {
        Measured measured = Measured.parse(name);
        int[] items = Order.BURSTS.items(ROWS + 1, 1);
        Tally.assertWithin(
                Tally.overSeeds(6, seed -> {
                    int left = SPAN >> (1 + seed / 2);
                    Feeder feeder = aggregate(measured, EPSILON, SPAN, seed);
                    IntStream.range(0, ROWS).forEach(row -> feeder.addAt(items[row], row));
                    Feeder late = aggregate(measured, EPSILON, SPAN, seed).addAt(items[ROWS], ROWS - left - 1 + SPAN);
                    Summary summary = Feeder.merge(Stream.of(feeder.summary(), late.summary()));
                    assertThat(summary.isExact()).isFalse();
                    return measured.error(summary.estimate().value(), measured.exact(items, ROWS - left, ROWS + 1));
                }),
                EPSILON,
                0.01);
    }

    @Test
    @Tag("long")
    void anAggregateOfTheSecondMomentHoldsTenMillionRowsInFifteenMegabytes() {
        Feeder feeder = aggregate(Measured.moment(2), 0.05, 10_000_000, 1);
        IntStream.range(0, 12_000_000).forEach(row -> feeder.addAt(row % 5_000_000, row));
        assertThat(feeder.summary().isExact()).isFalse();
        assertThat(feeder.summary().heapBytes()).isLessThan(15_000_000);
        assertThat(feeder.summary().estimate().value()).isCloseTo(2e7, withinPercentage(5));
    }
}
