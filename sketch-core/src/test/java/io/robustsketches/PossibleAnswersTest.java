package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Shape;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Distinct rows sit at one end of what their number allows, so about half of all raw estimates lie beyond it. */
class PossibleAnswersTest {
    private static final int ROWS = 60_000;
    private static final int SEEDS = 12;
    private static final double EPSILON = 0.5;

    static Stream<Measured> statistics() {
        return Stream.of("0", "0.5", "1.5", "2", "entropy").map(Measured::parse);
    }

    /** Returns how many of the answers are that end itself. */
    private static long assertPossible(Measured measured, int rows, LongFunction<Estimate> estimates) {
        double distinct = measured.exact(Shape.DISTINCT.counts(rows));
        double equal = measured.exact(new long[] {rows});
        List<Estimate> all = LongStream.range(0, SEEDS).mapToObj(estimates).toList();
        assertThat(all).allSatisfy(estimate -> {
            assertThat(List.of(
                            Math.min(distinct, equal) - 1e-9,
                            estimate.lower(),
                            estimate.value(),
                            estimate.upper(),
                            Math.max(distinct, equal) + 1e-9))
                    .isSorted();
            assertThat(estimate.lower()).as("a sketch's bounds").isLessThan(estimate.upper());
        });
        return all.stream()
                .filter(estimate -> Math.abs(estimate.value() - distinct) < 1e-9)
                .count();
    }

    private static State distinctRows(Kind kind, long seed) {
        Feeder feeder = new Feeder(kind, seed);
        IntStream.range(0, ROWS).forEach(feeder::add);
        return feeder.summary();
    }

    @ParameterizedTest
    @MethodSource("statistics")
    void ofAnAggregate(Measured measured) {
        assertThat(assertPossible(
                        measured,
                        ROWS,
                        seed -> distinctRows(measured.plain(EPSILON), seed).estimate()))
                .isPositive();
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void ofAMonitor(Measured measured) {
        assertPossible(measured, ROWS, seed -> {
            MonitorState monitor = MonitorState.create(measured.monitor(EPSILON), Key.fromSeed(seed));
            monitor.append(
                    ValueType.BIGINT,
                    ROWS,
                    receiver -> IntStream.range(0, ROWS)
                            .forEach(item -> receiver.add(Words.toBytes(item), 0, Long.BYTES, 1)));
            if (monitor.isExact()) {
                monitor.startFramework();
            }
            return monitor.estimate();
        });
    }

    private static State merged(Measured measured, long seed) {
        return Feeder.merge(IntStream.range(0, 3).mapToObj(part -> {
            Feeder feeder = new Feeder(measured.sliding(EPSILON, ROWS), seed);
            IntStream.range(0, ROWS / 3).forEach(row -> feeder.addAt(3 * row + part, 3 * row + part));
            return feeder.summary();
        }));
    }

    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void ofASlidingSketch(Measured measured) {
        assertThat(assertPossible(measured, ROWS, seed -> merged(measured, seed).estimate()))
                .isPositive();
    }

    /** The rows on the edge are not known, so the bounds allow for both ends of its block. */
    @ParameterizedTest
    @MethodSource("statistics")
    @Tag("long")
    void ofAShorterLookBack(Measured measured) {
        int rows = 41_234;
        double truth = measured.exact(Shape.DISTINCT.counts(rows));
        for (long seed = 0; seed < SEEDS; seed++) {
            Estimate estimate = merged(measured, seed).estimate(rows, false);
            assertThat(measured.p() > 1 ? estimate.value() - truth : truth - estimate.value())
                    .isNotNegative();
            assertThat(truth).isStrictlyBetween(estimate.lower(), estimate.upper());
        }
    }

    @Test
    void ofTheNormOfHeavyHitters() {
        assertThat(LongStream.range(0, SEEDS)
                        .mapToDouble(seed -> distinctRows(new HeavyHitterKind(0.5), seed)
                                .estimate()
                                .lower()))
                .containsOnly(Math.sqrt(ROWS));
    }

    @ParameterizedTest
    @CsvSource({"0,0,10", "0.5,0.02,10", "2,10,1200100"})
    void ofADifference(double p, double least, double most) {
        for (long seed = 0; seed < 100; seed++) {
            SketchBuilder<Long> base = SketchBuilder.fp(Values.BIGINT, p, EPSILON, seed);
            SketchBuilder<Long> added = SketchBuilder.fp(Values.BIGINT, p, EPSILON, seed);
            LongStream.range(0, ROWS).forEach(base::add);
            LongStream.range(-10, 0).forEach(added::add);
            assertThat(base.build().difference(added.build())).isBetween(least, most);
        }
    }

    /** Three new values of 200 rows each. Their rows alone would allow 600 for p = 0. */
    @ParameterizedTest
    @CsvSource({"0,0,3", "0.5,0,42.43", "2,120000,400000"})
    void ofADifferenceWhoseAddedValuesAreKnown(double p, double least, double most) {
        for (long seed = 0; seed < 100; seed++) {
            SketchBuilder<Long> base = SketchBuilder.fp(Values.BIGINT, p, EPSILON, seed);
            SketchBuilder<Long> added = SketchBuilder.fp(Values.BIGINT, p, EPSILON, seed);
            LongStream.range(0, ROWS).forEach(base::add);
            LongStream.range(-3, 0).forEach(value -> added.add(value, 200));
            assertThat(base.build().difference(added.build())).isBetween(least, most);
        }
    }
}
