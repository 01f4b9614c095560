package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.robustsketches.Frequency;
import io.robustsketches.Monitors;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Counts;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Shape;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopKTest {
    private static final int ITEMS = 150_000;
    private static final double THRESHOLD = 0.1;

    private static long value(RankedValue ranked) {
        return Words.fromBytes(ranked.value());
    }

    private static boolean covers(BoundedCount count, long truth) {
        return count.lower() <= truth && truth <= count.upper();
    }

    @ParameterizedTest
    @EnumSource(Shape.class)
    @Tag("long")
    void heavyValuesAreRankedAndAllBoundsHoldTogether(Shape shape) {
        long[] counts = shape.counts(ITEMS);
        double cutoff = THRESHOLD * Math.sqrt(Measured.moment(2).exact(counts));
        long heavy = Arrays.stream(counts).filter(count -> count >= cutoff).count();
        double[] broken = Tally.overSeeds(20, seed -> {
            State stored = StateParser.read(
                    Feeder.of(new HeavyHitterKind(THRESHOLD), seed, counts).toBytes());
            assertThat(stored.isExact()).isFalse();
            List<RankedValue> top = stored.topK(200, ValueType.BIGINT);
            assertThat(top).isSortedAccordingTo(RankedValue.LARGEST_FIRST);
            assertThat(top.stream()
                            .filter(ranked -> counts[(int) value(ranked)] >= cutoff)
                            .count())
                    .isEqualTo(heavy);
            // Each of 2,000 equal values is at a fifth of the threshold, where nothing is promised.
            if (shape != Shape.PLATEAU_2000) {
                assertThat(top.isEmpty()).isEqualTo(shape == Shape.DISTINCT);
            }
            assertThat(top)
                    .allMatch(ranked -> ranked.count().upper() - ranked.count().lower() < cutoff);
            return top.stream().allMatch(ranked -> covers(ranked.count(), counts[(int) value(ranked)])) ? 0 : 1;
        });
        assertThat(broken).containsOnly(0);
    }

    @Test
    void asManyValuesAsCanReachTheThresholdAreAllRanked() {
        Summary summary = Feeder.of(
                new HeavyHitterKind(THRESHOLD),
                1,
                Counts.plateau(99, 1_000_000, ITEMS, 1).counts().get());
        assertThat(summary.isExact()).isFalse();
        assertThat(summary.topK(200, ValueType.BIGINT))
                .hasSize(99)
                .allMatch(ranked -> value(ranked) < 99 && covers(ranked.count(), 1_000_000));
    }

    @ParameterizedTest
    @EnumSource(Shape.class)
    void anyValuesCountIsWithinItsBounds(Shape shape) {
        long[] counts = Arrays.copyOf(shape.counts(ITEMS), ITEMS + 1000);
        double cutoff = THRESHOLD * Math.sqrt(Measured.moment(2).exact(counts));
        for (long seed = 0; seed < 3; seed++) {
            Stored stored = Stored.read(
                    Feeder.of(new HeavyHitterKind(THRESHOLD), seed, counts).toBytes());
            assertThat(stored.state().isExact()).isFalse();
            int misses = 0;
            for (int item = 0; item < counts.length; item++) {
                BoundedCount count = stored.frequency(ValueType.BIGINT, Words.toBytes(item), 0, Long.BYTES);
                misses +=
                        covers(count, counts[item]) && count.lower() >= 0 && count.upper() - count.lower() < cutoff / 2
                                ? 0
                                : 1;
            }
            assertThat(misses).isLessThan(counts.length / 100);
        }
    }

    /** The parts are of all three sorts: sketched, uncounted rows, and a table. */
    @Test
    void earlyLeadersStayExactThroughPartialStates() {
        int[] items = Order.ZIPF_10.items(2_000_000, 1);
        long[] counts = new long[items.length + 1];
        Arrays.stream(items).forEach(item -> counts[item]++);
        Spec spec = Feeder.spec(TopKKind.of(100, THRESHOLD), 1);
        Summary whole = spec.newSummary();
        int[] cuts = {0, 50, 900_000, 900_040, 905_000, items.length};
        for (int part = 1; part < cuts.length; part++) {
            Feeder feeder = new Feeder(spec);
            Arrays.stream(items, cuts[part - 1], cuts[part]).forEach(feeder::add);
            ByteWriter out = new ByteWriter(Limits.STORED_BYTES, () -> "");
            PartialStates.write(out, feeder.summary());
            new PartialStates().read(new ByteReader(out.buffer(), 0, out.size()), spec, new PartialStates.Receiver() {
                @Override
                public void add(Spec ofRun, Run run) {
                    whole.add(run);
                }

                @Override
                public void merge(Summary summary) {
                    whole.merge(summary);
                }
            });
        }
        assertThat(whole.isExact()).isFalse();
        List<RankedValue> top = whole.topK(100, ValueType.BIGINT);
        assertThat(top)
                .hasSize(100)
                .allMatch(ranked -> ranked.count().equals(BoundedCount.exact(counts[(int) value(ranked)])));
        assertThat(Arrays.stream(counts)
                        .filter(count -> count > top.getLast().count().estimate())
                        .count())
                .isLessThan(100);
    }

    @Test
    void aValueThatRisesLateIsRankedByTheCounters() {
        Feeder feeder = new Feeder(TopKKind.of(2, THRESHOLD), 1).add(-1, 3000);
        IntStream.range(0, ITEMS).forEach(item -> feeder.add(item, 1));
        List<RankedValue> top = feeder.add(-2, 5000).summary().topK(2, ValueType.BIGINT);
        assertThat(top).extracting(TopKTest::value).containsExactly(-2L, -1L);
        assertThat(5000L)
                .isStrictlyBetween(
                        top.getFirst().count().lower(), top.getFirst().count().upper());
        assertThat(top.getLast().count()).isEqualTo(BoundedCount.exact(3000));
    }

    @Test
    void aMonitorRanksWhatItHasNotForgotten() {
        Map<Long, Long> batch = LongStream.range(0, 50_000)
                .boxed()
                .collect(Collectors.toMap(item -> item, item -> item < 3 ? 1000 - 100 * item : 1));
        StoredSketch monitor = Monitors.append(Monitors.heavyHitters(0.1), Values.BIGINT, batch);
        assertThat(monitor.describe()).contains("\"exact\":false");
        assertThat(monitor.topK(Values.BIGINT, 5))
                .containsExactly(
                        new Frequency<>(0L, 1000, 1000, 1000),
                        new Frequency<>(1L, 900, 900, 900),
                        new Frequency<>(2L, 800, 800, 800));
        assertThatThrownBy(() -> monitor.frequency(Values.BIGINT, 1L))
                .hasMessageContaining("Only an l2_heavy_hitters_sketch");
    }

    /** One value in 50,000 has a row more than the others, which is far below a sketch's noise. */
    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void withoutAThresholdAFlatColumnStaysExact(int parts) {
        Spec spec = Feeder.spec(TopKKind.of(5), 1);
        Summary whole = spec.newSummary();
        for (int part = 0; part < parts; part++) {
            Feeder feeder = new Feeder(spec);
            LongStream.iterate(part, value -> value < 250_000, value -> value + parts)
                    .forEach(value -> feeder.add(value, value % 50_000 == 7 ? 11 : 10));
            whole.merge(feeder.summary());
        }
        assertThat(whole.topK(5, ValueType.BIGINT))
                .hasSize(5)
                .allMatch(
                        ranked -> value(ranked) % 50_000 == 7 && ranked.count().equals(BoundedCount.exact(11)));
    }

    @Test
    void aSkewedColumnOrAGivenThresholdIsSketchedAsSoonAsEver() {
        Summary skewed = Feeder.of(TopKKind.of(5), 1, Shape.ZIPF_10.counts(250_000));
        assertThat(skewed.isExact()).isFalse();
        assertThat(skewed.heapBytes()).isLessThan(2_000_000);
        assertThat(Feeder.of(TopKKind.of(5, 0.05), 1, Shape.DISTINCT.counts(250_000))
                        .isExact())
                .isFalse();
    }
}
