package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.summary.mergeable.Comparisons;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.FrequencySummary;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccuracyTest {
    private static final int ITEMS = 30_000;

    private static double error(Measured measured, Summary summary, double truth) {
        assertThat(summary.isExact()).isFalse();
        return measured.error(summary.estimate().value(), truth);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.1", "0.5", "1.5", "1.9", "2", "entropy"})
    void theBoundsAreWhatEpsilonPromisesFromASmallState(String name) {
        Measured measured = Measured.parse(name);
        Summary summary = Feeder.of(measured.plain(0.05), 1, Shape.ZIPF_06.counts(ITEMS));
        Estimate estimate = summary.estimate();
        assertThat(error(measured, summary, measured.exact(Shape.ZIPF_06.counts(ITEMS))))
                .isCloseTo(0, within(0.05));
        assertThat(measured.error(estimate.value(), estimate.lower())).isCloseTo(0.05, within(1e-9));
        assertThat(measured.error(estimate.value(), estimate.upper())).isCloseTo(-0.05, within(1e-9));
        assertThat(summary.heapBytes())
                .isLessThan(name.equals("1.5") ? 400_000 : name.equals("0.1") ? 530_000 : 520_000);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.1, 0.2, 0.4, 1, 1.5, 2})
    @Tag("long")
    void momentsSurviveWhenMostRowsAreTakenBack(double p) {
        Measured measured = Measured.moment(p);
        long[] counts = Shape.ZIPF_06.counts(100_000);
        long[] left = IntStream.range(0, counts.length)
                .mapToLong(item -> item % 100 == 99 ? counts[item] : 0)
                .toArray();
        double[] errors = Tally.overSeeds(40, seed -> {
            Kind kind = Measured.moment(p).weighted(0.1);
            Summary summary = Feeder.of(kind, seed, counts);
            long[] deletions = IntStream.range(0, counts.length)
                    .mapToLong(item -> left[item] - counts[item])
                    .toArray();
            summary.merge(Feeder.of(kind, seed, deletions));
            double error = error(measured, summary, measured.exact(left));
            summary.merge(Feeder.of(
                    kind, seed, Arrays.stream(left).map(count -> -count).toArray()));
            assertThat(summary.estimate().value()).isZero();
            return error;
        });
        Tally.assertWithin(errors, 0.1, 0.01);
    }

    @Test
    void deletionsThatLeaveOnlyRoundingAreAnError() {
        Feeder feeder = new Feeder(Measured.moment(0.5).weighted(0.1), 1).add(-1, 1);
        IntStream.range(0, 100_000).forEach(item -> feeder.add(item, 1L << 44).add(item, -(1L << 44)));
        assertThatThrownBy(feeder.summary()::estimate).hasMessageContaining("sum the weights of each value first");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.1", "0.5", "1.5", "2", "entropy"})
    void splittingChangesNothing(String name) {
        FrequencyKind kind = Measured.parse(name).plain(0.1);
        int limit = kind.sizes().maxExactValues();
        for (int items : new int[] {1, 2, limit, limit + 1, 5 * limit}) {
            long[] counts = Shape.ZIPF_06.counts(items);
            Summary whole = Feeder.of(kind, 1, counts);
            assertThat(whole.isExact()).isEqualTo(items <= limit);
            for (int parts : new int[] {2, 7}) {
                Summary merged = Feeder.merge(IntStream.range(0, parts)
                        .mapToObj(part -> Feeder.of(
                                kind,
                                1,
                                IntStream.range(0, items)
                                        .mapToLong(item -> (counts[item] + (item + part) % parts) / parts)
                                        .toArray())));
                assertThat(merged.isExact()).isEqualTo(whole.isExact());
                assertThat(merged.estimate().value()).isCloseTo(whole.estimate().value(), withinPercentage(1e-9));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.5", "2", "entropy"})
    void aDifferenceIsFarMoreAccurateThanItsSketch(String name) {
        Measured measured = Measured.parse(name);
        long[] base = Shape.DISTINCT.counts(ITEMS);
        long[] added = new long[ITEMS + 100];
        Arrays.fill(added, ITEMS, added.length, 1);
        double before = measured.exact(base);
        double truth = measured.exact(Shape.DISTINCT.counts(added.length)) - before;
        double[] errors = Tally.overSeeds(100, seed -> {
            FrequencySummary sketch =
                    Feeder.of(measured.plain(0.05), seed, base).as(FrequencySummary.TYPE);
            assertThat(sketch.isExact()).isFalse();
            double difference = Comparisons.difference(
                    sketch, Feeder.of(measured.plain(0.05), seed, added).as(FrequencySummary.TYPE));
            return (difference - truth) / (measured.isEntropy() ? 1 : before);
        });
        Tally.assertWithin(errors, 0.05 * Math.sqrt(4.0 * 100 / ITEMS), 0.01);
    }

    @Test
    void aJoinSizeIsWithinEpsilonOfTheProductOfTheNorms() {
        long[] first = Shape.ZIPF_06.counts(ITEMS);
        long[] second = Shape.PLATEAU_300.counts(ITEMS);
        double truth = IntStream.range(0, ITEMS)
                .mapToDouble(item -> first[item] * second[item])
                .sum();
        double norms =
                Math.sqrt(Measured.moment(2).exact(first) * Measured.moment(2).exact(second));
        double[] errors = Tally.overSeeds(100, seed -> {
            Kind kind = Measured.moment(2).plain(0.05);
            FrequencySummary left = Feeder.of(kind, seed, first).as(FrequencySummary.TYPE);
            assertThat(left.isExact()).isFalse();
            return (Comparisons.joinSize(left, Feeder.of(kind, seed, second).as(FrequencySummary.TYPE)) - truth)
                    / norms;
        });
        Tally.assertWithin(errors, 0.05, 0.01);
    }
}
