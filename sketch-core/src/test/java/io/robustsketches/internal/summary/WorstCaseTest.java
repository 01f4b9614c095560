package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Audience;
import io.robustsketches.testing.Counts;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.ListTrials;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.ProfileTrials;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.SlidingTrials;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Trials;
import io.robustsketches.testing.ValuePattern;
import io.robustsketches.testing.WorstCase;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A quick form of the study {@code accuracy}, and the inputs that earlier estimators missed. */
@Order(1) // It is the longest, so the other classes should run beside it.
@Tag("long")
class WorstCaseTest {
    private static final double BUDGET = 6e6;

    /** The count itself is held to 1 in 100, with no room for chance: the seeds are fixed, and there are thousands. */
    private static void assertOneInAHundred(WorstCase.Result result) {
        assertThat(result.refusals()).isZero();
        assertThat(result.misses()).as(result.cell().name()).isLessThanOrEqualTo(result.errors().length / 100);
    }

    private static void assertWorstHolds(List<WorstCase.Cell> cells) {
        assertOneInAHundred(WorstCase.search(cells, BUDGET, 3000, 5000));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.1", "0.5", "1.5", "1.9", "2", "entropy"})
    void theWorstShapeMissesOnceInAHundred(String name) {
        assertWorstHolds(new Trials(Measured.parse(name), 0.5).plain());
        assertWorstHolds(new Trials(Measured.parse(name), 0.2).plain());
    }

    @ParameterizedTest
    @CsvSource({"0,0.2", "0,0.05", "0.1,0.5", "1,0.5", "2,0.1"})
    void soDoesTheWorstThatDeletionsLeave(double p, double epsilon) {
        assertWorstHolds(new Trials(Measured.moment(p), epsilon).weighted());
    }

    @ParameterizedTest
    @CsvSource({"0,0.2", "0.5,0.5", "2,0.2", "entropy,0.5"})
    void soDoesTheWorstDifference(String name, double epsilon) {
        assertWorstHolds(new Trials(Measured.parse(name), epsilon).differences());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.2})
    void soDoTheWorstListsOfValues(double threshold) {
        ListTrials trials = new ListTrials(threshold);
        Stream.of(trials.heavyHitters(), trials.norms(), trials.topK(10))
                .forEach(cells -> assertOneInAHundred(WorstCase.search(cells, BUDGET, 1000, 1000)));
        Stream.of(trials.heavyChanges(), trials.trends())
                .forEach(cells -> assertOneInAHundred(WorstCase.search(cells, 10 * BUDGET, 200, 200)));
    }

    /** The manual lets these sketches refuse, but on inputs that they were sized for, that must be as rare as a miss. */
    @ParameterizedTest
    @CsvSource({"3,0.3", "4,0.5"})
    void soDoesTheWorstMomentAboveTwo(int p, double epsilon) {
        WorstCase.Result worst =
                WorstCase.search(new Trials(Measured.moment(p), epsilon).highMoments(20_000), BUDGET, 500, 500);
        assertThat(worst.misses() + worst.refusals()).as(worst.cell().name()).isLessThanOrEqualTo(5);
    }

    @ParameterizedTest
    @EnumSource(ValuePattern.class)
    void soDoesTheWorstUnderTheDefaultKey(ValuePattern pattern) {
        for (String name : List.of("0", "1.5", "2", "entropy")) {
            assertOneInAHundred(WorstCase.search(
                    new Trials(Measured.parse(name), 0.3).withQueryKey(pattern), BUDGET / 3, 2000, 2000));
        }
        assertOneInAHundred(WorstCase.search(new ListTrials(0.4).heavyHitters(pattern), BUDGET, 300, 300));
    }

    @Test
    void soDoesTheWorstFieldOfAProfile() {
        assertOneInAHundred(WorstCase.search(ProfileTrials.cells(), BUDGET, 400, 400));
    }

    @ParameterizedTest
    @CsvSource({"0.5,2000", "0.2,300", "0.1,10000"})
    void soDoesTheWorstOverlapOfSeveralSets(double epsilon, int size) {
        assertOneInAHundred(WorstCase.search(
                Audience.sweep(size).stream()
                        .map(audience -> audience.cell(epsilon))
                        .toList(),
                3 * BUDGET,
                1000,
                2000));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.1", "0.5", "1.5", "1.9", "2", "entropy"})
    void everyShapeIsWithinTheDefaultEpsilon(String name) {
        for (Shape shape : Shape.values()) {
            Tally.assertWithin(errors(Measured.parse(name), 0.05, shape.counts(30_000), 100), 0.05, 0.01);
        }
    }

    @Test
    void soDoesTheWorstJoinSize() {
        assertWorstHolds(new Trials(Measured.moment(2), 0.1).joinSizes());
    }

    @ParameterizedTest
    @CsvSource({"2,0.2,12", "1.5,0.5,12", "0.5,0.5,8", "entropy,0.5,8"})
    void mergedSlidingSketchesHoldBesideBursts(String name, double epsilon, int seeds) {
        List<WorstCase.Result> results = new SlidingTrials(Measured.parse(name), epsilon, 16, false)
                .cells().stream().map(cell -> WorstCase.measure(cell, 0, seeds)).toList();
        assertThat(results.stream().mapToLong(WorstCase.Result::misses).sum()).isZero();
        assertThat(results)
                .allSatisfy(result ->
                        assertThat(result.refusals()).as(result.cell().name()).isZero());
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.5", "1.5", "2", "entropy"})
    void soDoesTheWorstSlidingAggregateUnderTheDefaultKey(String name) {
        assertOneInAHundred(
                WorstCase.search(new SlidingTrials(Measured.parse(name), 0.4, 2, true).cells(), 4 * BUDGET, 500, 500));
    }

    /** So few values leave most wide counters empty, and those that cancel in a narrow one must still get the right share. */
    @ParameterizedTest
    @ValueSource(ints = {156, 624, 2496})
    void aLoopOverFewerValuesThanCountersIsStitchedWithoutBias(int items) {
        double[] errors = Tally.overSeeds(4, seed -> {
            Feeder feeder = new Feeder(Measured.moment(2).sliding(0.05, 1_000_000), seed);
            IntStream.range(0, 1_000_000).forEach(row -> feeder.addAt(row % items, row));
            State state = StateParser.read(feeder.summary().toBytes());
            assertThat(state.isExact()).isFalse();
            return IntStream.rangeClosed(10, 19)
                    .map(twentieths -> twentieths * 50_000 / items)
                    .mapToDouble(rounds -> Math.pow(
                            state.estimate((long) rounds * items, false).value() / items / rounds / rounds - 1, 2))
                    .average()
                    .orElseThrow();
        });
        assertThat(Math.sqrt(Tally.mean(errors))).isLessThan(0.05 / 4);
    }

    private static double[] errors(Measured measured, double epsilon, long[] counts, int seeds) {
        double truth = measured.exact(counts);
        return Tally.overSeeds(seeds, seed -> {
            Summary summary = Feeder.of(measured.plain(epsilon), seed, counts);
            assertThat(summary.isExact()).isFalse();
            return measured.error(summary.estimate().value(), truth);
        });
    }

    /** In turn: two meetings of heavy values, three values that pass for one, and the same among more. */
    @ParameterizedTest
    @CsvSource({"2,0.05,39,100000,4800", "entropy,0.2,70,1000000000,3000", "entropy,0.05,600,1000000,25000"})
    void aPlateauAmongSingletonsIsSeldomMissedAndNeverFar(
            String name, double epsilon, int items, long count, int singletons) {
        double[] errors = errors(
                Measured.parse(name),
                epsilon,
                Counts.plateau(items, count, singletons, 1).counts().get(),
                1000);
        assertThat(Arrays.stream(errors)
                        .filter(error -> Math.abs(error) > epsilon)
                        .count())
                .isLessThanOrEqualTo(10);
        assertThat(Arrays.stream(errors).map(Math::abs).max().orElseThrow()).isLessThan(1.5 * epsilon);
    }

    @Test
    void nearTwoAPlateauHasNoBiasToSpeakOf() {
        double[] errors = errors(
                Measured.moment(1.9),
                0.01,
                Counts.plateau(150_000, 10_000, 1_600_000, 1).counts().get(),
                8);
        assertThat(Tally.mean(errors)).isCloseTo(0, within(0.0025));
    }

    @ParameterizedTest
    @CsvSource({"0.1,1000,400", "0,19,1000"})
    void aFewSurvivorsOfDeletionAreSeldomMissed(double p, int survivors, int seeds) {
        double[] errors = Tally.overSeeds(seeds, seed -> {
            Feeder feeder = new Feeder(Measured.moment(p).weighted(0.05), seed);
            IntStream.range(0, 26_000).forEach(item -> feeder.add(item, 1));
            IntStream.range(survivors, 26_000).forEach(item -> feeder.add(item, -1));
            assertThat(feeder.summary().isExact()).isFalse();
            return feeder.summary().estimate().value() / survivors - 1;
        });
        assertThat(Arrays.stream(errors).filter(error -> Math.abs(error) > 0.05).count())
                .isLessThanOrEqualTo(seeds / 100);
    }
}
