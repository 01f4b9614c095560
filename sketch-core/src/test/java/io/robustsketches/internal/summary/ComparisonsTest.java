package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.SketchBuilder;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Audience;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Pairs;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ComparisonsTest {
    @ParameterizedTest
    @CsvSource({"3000,3000,400", "1000,30000,200", "100,100000,100"})
    @Tag("long")
    void anOverlapIsPossibleAndWithinItsBounds(int small, int large, int seeds) {
        for (double share : new double[] {0, 0.05, 0.5, 1}) {
            int shared = (int) (share * small);
            double[] misses = Tally.overSeeds(seeds, seed -> {
                Stored first = Pairs.range(0.05, seed, shared - small, shared);
                Stored second = Pairs.range(0.05, seed, 0, large);
                assertThat(List.of(first.state().isExact(), second.state().isExact()))
                        .containsExactly(small == 100, false);
                Estimate overlap = Stored.overlap(first, second);
                assertThat(List.of(
                                0.0,
                                overlap.lower(),
                                overlap.value(),
                                overlap.upper(),
                                first.state().estimate().upper()))
                        .isSorted();
                assertThat(overlap.value())
                        .isLessThanOrEqualTo(first.state().estimate().value());
                return overlap.lower() <= shared && shared <= overlap.upper() ? 0 : 1;
            });
            assertThat(Tally.mean(misses)).as("share %s", share).isLessThanOrEqualTo(0.01);
        }
    }

    @Test
    void aSmallOverlapIsFarCloserThanBySubtraction() {
        double[][] squares = LongStream.range(0, 60)
                .parallel()
                .mapToObj(seed -> {
                    Stored first = Pairs.range(0.05, seed, -950, 50);
                    Stored second = Pairs.range(0.05, seed, 0, 100_000);
                    double subtracted = first.state().estimate().value() - Stored.difference(second, first);
                    return new double[] {
                        Math.pow(Stored.overlap(first, second).value() - 50, 2), Math.pow(subtracted - 50, 2)
                    };
                })
                .toArray(double[][]::new);
        assertThat(Stream.of(squares).mapToDouble(pair -> pair[0]).sum())
                .isLessThan(Stream.of(squares).mapToDouble(pair -> pair[1]).sum() / 4);
    }

    @Test
    void deletedValuesAreNotShared() {
        Kind kind = Measured.moment(0).weighted(0.05);
        Feeder feeder = new Feeder(kind, 1);
        feeder.addAll(Shape.DISTINCT.counts(40_000));
        Stored first = Stored.read(feeder.addAll(Pairs.shifted(Shape.DISTINCT.counts(30_000), 0, -1))
                .toBytes());
        Estimate overlap = Stored.overlap(first, Pairs.of(kind, 1, Shape.DISTINCT.counts(35_000)));
        assertThat(5000.0).isStrictlyBetween(overlap.lower(), overlap.upper());
        assertThat(overlap.upper() - overlap.lower()).isLessThan(2000);
    }

    @ParameterizedTest
    @EnumSource(Shape.class)
    @Tag("long")
    void aDivergenceIsWithinEpsilonAndTypicallyAFifth(Shape shape) {
        Kind kind = Measured.ENTROPY.plain(0.1);
        long[] first = shape.counts(12_000);
        for (long[] second : List.of(
                Pairs.shifted(first, 100, 1),
                Pairs.shifted(first, 6000, 100),
                Pairs.shifted(first, 12_000, 1),
                shape.counts(2500))) {
            double truth = Pairs.divergence(first, second);
            double[] errors = Tally.overSeeds(21, seed -> {
                Stored sketch = Pairs.of(kind, seed, first);
                assertThat(sketch.state().isExact()).isFalse();
                return Math.abs(
                        Stored.divergence(sketch, Pairs.of(kind, seed, second)).orElseThrow() - truth);
            });
            Arrays.sort(errors);
            assertThat(errors[10]).isLessThan(0.02);
            assertThat(errors[20]).isLessThan(0.1);
        }
        assertThat(Stored.divergence(Pairs.of(kind, 1, first), Pairs.of(kind, 1, first)))
                .hasValue(0);
    }

    @Test
    void aDivergenceOfExactCountsIsExact() {
        long[] first = Shape.ZIPF_10.counts(300);
        long[] second = Pairs.shifted(first, 7, 3);
        Kind kind = Measured.ENTROPY.plain(0.1);
        assertThat(Stored.divergence(Pairs.of(kind, 1, first), Pairs.of(kind, 1, second))
                        .orElseThrow())
                .isCloseTo(Pairs.divergence(first, second), within(1e-12));
    }

    /** Fifty steady giants, and singletons of which a tenth turn over. */
    private static StoredSketch day(long seed, int singletons, int firstSingleton, Map<String, Long> others) {
        SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, 0.2, seed);
        IntStream.range(0, 50).forEach(giant -> builder.add("/steady/page/" + giant, 100_000));
        IntStream.range(firstSingleton, firstSingleton + singletons).forEach(row -> builder.add("/item/number/" + row));
        others.forEach(builder::add);
        return builder.build();
    }

    @ParameterizedTest
    @CsvSource({"40000,40000", "100,40000", "40000,100", "100,100"})
    void smallChangesShowBesideSteadyGiants(int earlier, int later) {
        Map<String, Long> changes = Map.of(
                "/steady/page/1",
                500L,
                "/steady/page/2",
                -500L,
                "/newly/appeared",
                500L,
                "/vanished/page",
                -500L,
                "short",
                -900L);
        for (long seed = 0; seed < 10; seed++) {
            StoredSketch before =
                    day(seed, earlier, 0, Map.of("/steady/page/2", 500L, "/vanished/page", 500L, "short", 900L));
            StoredSketch after =
                    day(seed, later, earlier / 10, Map.of("/steady/page/1", 500L, "/newly/appeared", 500L));
            assertThat(Stream.of(before, after).map(day -> day.describe().contains("\"exact\":false")))
                    .containsExactly(earlier > 100, later > 100);
            SequencedMap<String, Long> found = before.heavyChanges(after, Values.VARCHAR);
            assertThat(found.firstEntry().getKey()).isEqualTo("short");
            assertThat(found)
                    .containsOnlyKeys(changes.keySet())
                    .allSatisfy((value, change) -> assertThat(change).isCloseTo(changes.get(value), within(60L)));
            assertThat(after.heavyChanges(after, Values.VARCHAR)).isEmpty();
        }
    }

    /** One row more or less, of values that are candidates of neither sketch. */
    @Test
    void aChangeThatIsNoCandidateIsDecodedIfShortAndIsAnErrorIfLong() {
        Function<Map<String, Long>, StoredSketch> day = others -> {
            SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, 0.2, 1);
            IntStream.range(0, 20_000).forEach(row -> builder.add("/item/number/" + row, 1000));
            others.forEach(builder::add);
            return builder.build();
        };
        StoredSketch steady = day.apply(Map.of());
        assertThat(day.apply(Map.of("a", 1L)).heavyChanges(day.apply(Map.of("b", 2L)), Values.VARCHAR))
                .containsExactly(entry("b", 2L), entry("a", -1L));
        assertThatThrownBy(() -> steady.heavyChanges(day.apply(Map.of("a long and rare value", 1L)), Values.VARCHAR))
                .hasMessageContaining("cannot say which value");
    }

    @Test
    void aTrendOfAValueWhoseBytesAreGoneIsListedWithoutThem() {
        SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, 0.2, 1);
        IntStream.range(0, 20_000).forEach(row -> builder.add("/item/number/" + row, 1000));
        StoredSketch before = builder.build();
        assertThat(before.trends(builder.add("a long and rare value", 9).build(), Values.VARCHAR))
                .singleElement()
                .satisfies(trend -> {
                    assertThat(trend.value()).isEmpty();
                    assertThat(trend.actual() - trend.expected()).isEqualTo(9);
                });
    }

    @Test
    void anOverlapOfEightSetsIsCloserThanByHand() {
        Audience audience = Audience.sweep(20_000).get(5);
        double truth = (double) audience.truth();
        double ours = 0;
        double byHand = 0;
        for (long seed = 0; seed < 30; seed++) {
            List<Stored> sketches = audience.sketches(0.05, seed);
            ours += Math.pow(audience.overlap(sketches).value() - truth, 2);
            byHand += Math.pow(audience.byHand(sketches) - truth, 2);
        }
        assertThat(ours).isLessThan(byHand * 0.7);
    }
}
