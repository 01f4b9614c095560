package io.robustsketches.internal.sliding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.measure.HighMomentMeasure;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class SlidingHighMomentTest {
    /** Row {@code i} has {@code items[i]} at position {@code i}; a part takes the rows that pass. */
    private static Summary feed(Kind kind, int[] items, IntPredicate part) {
        Feeder feeder = new Feeder(kind, 1);
        IntStream.range(0, items.length).filter(part).forEach(row -> feeder.addAt(items[row], row));
        return feeder.summary();
    }

    private static void assertAnswers(State state, int p, double epsilon, int[] items, int... spans) {
        assertThat(state.isExact()).isFalse();
        for (int span : spans) {
            assertThat(state.estimate(span, false).value())
                    .isCloseTo(
                            Measured.moment(p).exact(items, items.length - span, items.length),
                            withinPercentage(100 * epsilon));
        }
    }

    private static Kind sliding(int p, double epsilon, long maxDistinct, int span) {
        return new SlidingKind(Measured.moment(p).measure(epsilon, maxDistinct), SlidingKind.Positions.BIGINT, span);
    }

    @ParameterizedTest
    @CsvSource({"3,DISTINCT", "4,DISTINCT", "4,ZIPF_06"})
    void theDefaultSizeTakesTenMillionValuesFlatOrSkewed(int p, Order order) {
        int[] items = order.items(10_500_000, 1);
        Summary summary = feed(sliding(p, 0.1, HighMomentMeasure.DEFAULT_MAX_DISTINCT, 10_000_000), items, row -> true);
        assertAnswers(StateParser.read(summary.toBytes()), p, 0.1, items, 10_000_000, 1_234_567);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4})
    void theHardCaseHoldsWhenSpreadOverPartialStates(int p) {
        int[] items = IntStream.range(0, 10_000_000).toArray();
        int gap = items.length / (int) Math.pow(items.length, 1.0 / p) | 1;
        Arrays.setAll(items, row -> row % gap == 0 ? 0 : row);
        Kind kind = sliding(p, 0.1, HighMomentMeasure.DEFAULT_MAX_DISTINCT, items.length);
        // Two parts have left exact rows, and six have not.
        Summary merged = Feeder.merge(IntStream.range(0, 8)
                .mapToObj(part -> feed(kind, items, row -> part == (row % 256 < 6 ? 2 + row % 256 : row % 2))));
        assertAnswers(merged, p, 0.1, items, items.length);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4})
    void skewedDataIsAnsweredBeyondMaxDistinct(int p) {
        int[] items = Order.ZIPF_10.items(7_500_000, 1);
        Summary summary = feed(sliding(p, 0.3, 1000, 7_000_000), items, row -> true);
        byte[] bytes = summary.toBytes();
        assertThat(bytes.length).as("less than a listing").isLessThan(4 * 7_000_000);
        assertAnswers(StateParser.read(bytes), p, 0.3, items, 7_000_000, 3_000_000, 200_000);
    }

    @Test
    void aListingMergesWithSketchedBlocksEitherWayRound() {
        int[] items = Order.ZIPF_10.items(12_000_000, 1);
        Kind kind = sliding(3, 0.2, 5_000_000, items.length);
        Summary listed = feed(kind, items, row -> row < 5_000_000);
        Summary sketched = feed(kind, items, row -> row >= 5_000_000);
        assertThat(listed.toBytes().length / 5_000_000).isEqualTo(Listing.FINGERPRINT_BYTES);
        assertThat(sketched.toBytes().length / 7_000_000).isLessThan(Listing.FINGERPRINT_BYTES);
        assertAnswers(Feeder.merge(Stream.of(listed, sketched)), 3, 0.2, items, 11_000_000);
        assertAnswers(Feeder.merge(Stream.of(sketched, listed)), 3, 0.2, items, 11_000_000);
    }

    @Test
    void flatDataFarBeyondMaxDistinctIsAnsweredOnlyWhereTheSketchesSuffice() {
        int[] items = Order.DISTINCT.items(6_000_000, 1);
        assertAnswers(feed(sliding(3, 0.3, 1000, 5_500_000), items, row -> true), 3, 0.3, items, 5_500_000);
        Summary fourth = feed(sliding(4, 0.3, 1000, 5_500_000), items, row -> true);
        assertThat(fourth.isExact()).isFalse();
        assertThatThrownBy(fourth::estimate).hasMessageContaining("max_distinct");
    }
}
