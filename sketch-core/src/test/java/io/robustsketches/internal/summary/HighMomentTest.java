package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.robustsketches.SketchException;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HighMomentTest {
    private static double error(int p, Summary summary, long[] counts) {
        assertThat(summary.isExact()).isFalse();
        return Measured.moment(p)
                .error(summary.estimate().value(), Measured.moment(p).exact(counts));
    }

    private static long[] oneHeavyValue(int p, int items) {
        long[] counts = Shape.DISTINCT.counts(items);
        counts[0] = Math.round(Math.pow(items, 1.0 / p));
        return counts;
    }

    @ParameterizedTest
    @CsvSource({"3,0.1,150000,30", "4,0.25,250000,16"})
    @Tag("long")
    void everyShapeAndTheHardCaseAreWithinEpsilon(int p, double epsilon, int items, int seeds) {
        Stream.concat(Stream.of(Shape.values()).map(shape -> shape.counts(items)), Stream.of(oneHeavyValue(p, items)))
                .forEach(counts -> Tally.assertWithin(
                        Tally.overSeeds(
                                seeds,
                                seed -> error(
                                        p, Feeder.of(Measured.moment(p).plain(epsilon, items), seed, counts), counts)),
                        epsilon,
                        0.01));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4})
    @Tag("long")
    void theDefaultSizeTakesTenMillionValuesFlatOrSkewed(int p) {
        for (long[] counts : List.of(
                Shape.DISTINCT.counts(10_000_000), Shape.ZIPF_06.counts(10_000_000), oneHeavyValue(p, 10_000_000))) {
            double[] errors = Tally.overSeeds(
                    2, seed -> error(p, Feeder.of(Measured.moment(p).plain(0.1), seed, counts), counts));
            assertThat(Arrays.stream(errors).map(Math::abs).max().orElseThrow()).isLessThan(0.1);
        }
    }

    @ParameterizedTest
    @CsvSource({"3,0.1", "4,0.25"})
    @Tag("long")
    void theHardCaseHoldsWhenSpreadOverPartialStates(int p, double epsilon) {
        int items = 300_000;
        int parts = 64;
        long[] counts = oneHeavyValue(p, items);
        double[] errors = Tally.overSeeds(
                20,
                seed -> error(
                        p,
                        Feeder.merge(IntStream.range(0, parts).mapToObj(part -> {
                            Feeder feeder = new Feeder(Measured.moment(p).plain(epsilon, items), seed);
                            LongStream.iterate(part, row -> row < counts[0], row -> row + parts)
                                    .forEach(row -> feeder.add(0, 1));
                            IntStream.iterate(part + 1, item -> item < items, item -> item + parts)
                                    .forEach(item -> feeder.add(item, 1));
                            return feeder.summary();
                        })),
                        counts));
        Tally.assertWithin(errors, epsilon, 0.01);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 5, 6, 7, 8})
    @Tag("long")
    void skewedDataIsAnsweredFarBeyondMaxDistinctAndPastTheRangeOfALong(int p) {
        long[] counts = Shape.ZIPF_15.counts(1_000_000);
        assertThat(Measured.moment(p).exact(counts)).isGreaterThan(1e25);
        double[] errors = Tally.overSeeds(
                4, seed -> error(p, Feeder.of(Measured.moment(p).plain(0.2, 10), seed, counts), counts));
        assertThat(Arrays.stream(errors).map(Math::abs).max().orElseThrow()).isLessThan(0.2);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 8})
    void flatDataFarBeyondMaxDistinctIsAnError(int p) {
        Summary summary = Feeder.of(Measured.moment(p).plain(0.2, 10), 1, Shape.DISTINCT.counts(4_000_000));
        assertThatThrownBy(summary::estimate)
                .isInstanceOf(SketchException.class)
                .hasMessageContaining("max_distinct");
    }

    /** Around the size at which the sketch starts to refuse, what it does answer must still be right. */
    @Test
    @Tag("long")
    void noAnswerIsWrongInSilence() {
        Map<String, Long> answered = new TreeMap<>();
        for (int heavyValues : new int[] {1, 30, 300, 3000}) {
            for (long count : new long[] {10, 40, 1000}) {
                long[] counts = Shape.DISTINCT.counts(200_000);
                Arrays.fill(counts, 0, heavyValues, count);
                double[] errors = Arrays.stream(Tally.overSeeds(30, seed -> {
                            try {
                                return error(4, Feeder.of(Measured.moment(4).plain(0.3, 100), seed, counts), counts);
                            } catch (SketchException refused) {
                                return Double.NaN;
                            }
                        }))
                        .filter(error -> !Double.isNaN(error))
                        .toArray();
                Tally.assertWithin(errors, 0.3, 0.01);
                answered.put(heavyValues + " x " + count, (long) errors.length);
            }
        }
        assertThat(answered)
                .as("skewed data is answered, and nearly flat data is refused")
                .containsEntry("1 x 10", 0L)
                .allSatisfy((shape, seeds) ->
                        assertThat(seeds == 30 || !shape.endsWith("x 1000")).isTrue());
    }
}
