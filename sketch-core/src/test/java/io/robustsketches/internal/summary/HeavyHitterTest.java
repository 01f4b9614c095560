package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.SketchBuilder;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Counts;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.SteadyValue;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeavyHitterTest {
    private static Map<Long, Long> hitters(Summary summary) {
        assertThat(summary.isExact()).isFalse();
        return HeavyPromise.byValue(summary.heavyHitters(ValueType.BIGINT));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 0.1})
    @Tag("long")
    void everyShapeKeepsThePromise(double threshold) {
        for (Shape shape : Shape.values()) {
            long[] counts = shape.counts(120_000);
            double[] broken = Tally.overSeeds(
                    30,
                    seed -> HeavyPromise.holds(
                                    hitters(Feeder.of(new HeavyHitterKind(threshold), seed, counts)), counts, threshold)
                            ? 0
                            : 1);
            Tally.assertWithin(broken, 0, 0.01);
        }
    }

    /** Each partial state has 80,000 singletons, and one or two rows of the heavy value. */
    private static <T> StoredSketch spread(Values<T> values, LongFunction<T> value, long seed) {
        long singletons = 20_000_000;
        long heavy = Math.round(0.11 * Math.sqrt(singletons / (1 - 0.11 * 0.11)));
        return IntStream.range(0, 256)
                .parallel()
                .mapToObj(part -> {
                    SketchBuilder<T> builder = SketchBuilder.heavyHitters(values, 0.1, seed);
                    LongStream.iterate(part, row -> row < singletons + heavy, row -> row + 256)
                            .forEach(row -> builder.add(value.apply(row < heavy ? -42 : row)));
                    StoredSketch sketch = builder.build();
                    assertThat(sketch.describe()).contains("\"exact\":false");
                    return sketch;
                })
                .reduce(StoredSketch::merge)
                .orElseThrow();
    }

    @Test
    @Tag("long")
    void aShortValueThatStandsOutInNoPartialStateIsDecoded() {
        assertThat(spread(Values.BIGINT, value -> value, 1).heavyHitters(Values.BIGINT))
                .hasSize(1)
                .hasEntrySatisfying(-42L, count -> assertThat(count).isCloseTo(495, within(112L)));
        assertThat(spread(Values.VARCHAR, Long::toString, 2).heavyHitters(Values.VARCHAR))
                .containsOnlyKeys("-42");
    }

    @Test
    @Tag("long")
    void aLongValueThatStandsOutInNoPartialStateIsListed() {
        assertThat(spread(Values.VARCHAR, value -> "a long text " + value, 3).heavyHitters(Values.VARCHAR))
                .containsOnlyKeys("a long text -42");
    }

    @ParameterizedTest
    @CsvSource({"16,0.3,true,false", "240,0.2,true,true", "240,0.05,false,false", "10000,0.3,false,true"})
    @Tag("long")
    void aSteadyValueIsListedBesideGiantsOrNoise(int parts, double threshold, boolean giants, boolean uuids) {
        SteadyValue steady = new SteadyValue(parts, 600_000, threshold, giants, uuids);
        assertThat(Tally.overSeeds(4, seed -> steady.isListed(seed) ? 1 : 0)).containsOnly(1);
    }

    @Test
    void aValueWhoseBytesAreGoneIsAnErrorThatShowsHowToFindIt() {
        SketchBuilder<String> builder =
                SketchBuilder.heavyHitters(Values.VARCHAR, 0.1, 1).add("a value that is lost", 5000);
        IntStream.range(0, 100_000).forEach(row -> builder.add("row " + row));
        StoredSketch nameless = StoredSketch.fromBytes(
                withoutCandidates(StateParser.read(builder.build().toBytes()).asSummary())
                        .toBytes());
        assertThatThrownBy(() -> nameless.heavyHitters(Values.VARCHAR))
                .hasMessageContainingAll("cannot say which value", "sketch_frequency");
        assertThatThrownBy(() -> nameless.topK(Values.VARCHAR, 1))
                .hasMessageContainingAll("cannot say which value", "sketch_frequency");
        assertThat(nameless.frequency(Values.VARCHAR, "a value that is lost").estimate())
                .isCloseTo(5000, within(20L));
    }

    /** Counters alone, without any candidate. */
    @ParameterizedTest
    @ValueSource(ints = {1, 20, 80})
    @Tag("long")
    void manyValuesAreDecodedAtOnce(int heavyValues) {
        long[] counts = Shape.DISTINCT.counts(100_000);
        Arrays.fill(counts, 0, heavyValues, (long) Math.ceil(Math.sqrt(100_000.0 / (100 - heavyValues))) + 1);
        double[] broken = Tally.overSeeds(30, seed -> {
            Summary summary = Feeder.of(new HeavyHitterKind(0.1), seed, counts);
            return HeavyPromise.holds(hitters(withoutCandidates(summary)), counts, 0.1) ? 0 : 1;
        });
        Tally.assertWithin(broken, 0, 0.01);
    }

    private static Summary withoutCandidates(Summary summary) {
        ByteReader in = Envelope.open(Bytes.of(summary.toBytes()));
        Spec spec = StateParser.readSpec(in, new SpecInterner());
        return StateParser.read(Envelope.seal(1, () -> "", out -> {
                    spec.write(out);
                    out.writeUnsigned(in.readUnsigned());
                    out.writeBoolean(in.readBoolean());
                    long[] counters = new long[(int) (HeavyHitterSketch.counterBytes(0.1) / Long.BYTES)];
                    in.readPacked(counters);
                    out.writePacked(counters);
                    new ValueDictionary().write(out);
                }))
                .asSummary();
    }

    @Test
    void longValuesKeepTheirBytesThroughPruningAndMerging() {
        int[] items = Order.ZIPF_10.items(600_000, 1);
        long[] counts = new long[items.length + 1];
        List<SketchBuilder<String>> parts = Stream.generate(() -> SketchBuilder.heavyHitters(Values.VARCHAR, 0.1, 1))
                .limit(4)
                .toList();
        for (int row = 0; row < items.length; row++) {
            counts[items[row]]++;
            parts.get(row % 4).add("customer number " + items[row]);
        }
        StoredSketch merged = parts.stream()
                .map(SketchBuilder::build)
                .reduce(StoredSketch::merge)
                .orElseThrow();
        assertThat(merged.describe()).contains("\"exact\":false");
        Map<String, Long> hitters = merged.heavyHitters(Values.VARCHAR);
        assertThat(List.copyOf(hitters.values()))
                .isSortedAccordingTo(Comparator.reverseOrder())
                .hasSizeGreaterThan(5);
        Map<Long, Long> byKey = new HashMap<>();
        hitters.forEach((name, count) -> byKey.put(Long.parseLong(name.substring("customer number ".length())), count));
        assertThat(HeavyPromise.holds(byKey, counts, 0.1)).isTrue();
        assertThat(Math.sqrt(Measured.moment(2).exact(counts)))
                .isBetween(merged.bounds().lower(), merged.bounds().upper());
    }

    /** Two of these values in one counter move its repetition's F_2 by more than the bounds allow. */
    @Test
    void theBoundsOnL2HoldForAFewEqualValues() {
        long[] counts = Counts.plateau(31, 100_000, 5000, 1).counts().get();
        double truth = Math.sqrt(Measured.moment(2).exact(counts));
        double[] misses = Tally.overSeeds(1000, seed -> {
            Estimate norm = Feeder.of(new HeavyHitterKind(0.25), seed, counts).estimate();
            assertThat(norm.lower()).as("a sketch's bounds").isLessThan(norm.upper());
            return norm.lower() <= truth && truth <= norm.upper() ? 0 : 1;
        });
        assertThat(misses).containsOnly(0);
    }
}
