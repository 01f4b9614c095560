package io.robustsketches.internal.summary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.Monitors;
import io.robustsketches.SketchBuilder;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BatchTest {
    static Stream<Kind> monitors() {
        return MonitorTest.monitors();
    }

    private static String exactness(StoredSketch sketch) {
        return sketch.describe().replaceAll(".*\"exact\":(\\w+).*", "$1");
    }

    @ParameterizedTest
    @MethodSource("monitors")
    void aSmallBatchGivesWhatItsMapWould(Kind kind) {
        StoredSketch empty =
                StoredSketch.fromBytes(Batches.monitor(kind, 1).bytes().copy());
        StoredSketch batch = SketchBuilder.batch(Values.VARCHAR, empty)
                .add("a")
                .add("a rather long value", 5)
                .build()
                .merge(SketchBuilder.batch(Values.VARCHAR, empty).add("a", 2).build());
        assertThat(Monitors.appendBatch(empty, batch).toBytes())
                .isEqualTo(Monitors.append(empty, Values.VARCHAR, Map.of("a", 3L, "a rather long value", 5L))
                        .toBytes());
    }

    @Test
    void aBatchIsTakenOnceAndOnlyByItsOwnMonitor() {
        StoredSketch empty = Monitors.fp(2, 0.2, 10);
        StoredSketch batch =
                SketchBuilder.batch(Values.BIGINT, empty).add(1L, 3).build();
        StoredSketch once = Monitors.appendBatch(empty, batch);
        assertThat(once.estimate()).isEqualTo(9);
        assertThat(exactness(once)).isEqualTo("true");
        assertThatThrownBy(() -> Monitors.appendBatch(once, batch)).hasMessageContaining("appended already");
        assertThatThrownBy(() -> Monitors.appendBatch(Monitors.fp(2, 0.2, 10), batch))
                .hasMessageContaining("another monitor");

        StoredSketch rival = Monitors.append(empty, Values.BIGINT, Map.of(2L, 3L));
        assertThatThrownBy(() -> Monitors.appendBatch(
                        rival, SketchBuilder.batch(Values.BIGINT, once).add(5L).build()))
                .as("a state with as many rows")
                .hasMessageContaining("another state");
        assertThatThrownBy(batch::estimate).hasMessageContaining("pass it to sketch_append");
        assertThatThrownBy(() -> SketchBuilder.batch(Values.VARCHAR, once)).hasMessageContaining("value type");
    }

    /** The third batch passes more steps than a monitor has sketches for. */
    @ParameterizedTest
    @CsvSource({"0.5,0.5", "1,0.5", "1.5,0.5", "2,0.2", "entropy,0.5"})
    void aSketchedBatchMayJumpOverAnyNumberOfSteps(String name, double epsilon) {
        Measured measured = Measured.parse(name);
        Stored monitor = Batches.monitor(measured.monitor(epsilon), 1);
        Truth truth = new Truth(measured, 9000);
        for (long[] batch : new long[][] {
            {0, 2000, 1}, {1000, 4000, 3}, {0, 3000, 1L << 36}, {3000, 6000, 1L << 36}, {0, 9000, 1L << 37}
        }) {
            monitor = Batches.appendSketched(monitor, Batches.range(batch[0], batch[1], batch[2]));
            LongStream.range(batch[0], batch[1]).forEach(value -> truth.add((int) value, batch[2]));
            assertThat(truth.error(monitor.estimate().value())).isLessThan(epsilon);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 2})
    void sketchedBatchesTakeRowsBack(double p) {
        Stored monitor = Batches.appendSketched(
                Batches.monitor(Measured.moment(p).turnstile(0.3, 40), 1), Batches.range(0, 5000, 1));
        assertThat(monitor.describe()).contains("\"twists_left\":40");
        for (int left = 4000; left > 0; left -= 1000) {
            monitor = Batches.appendSketched(monitor, Batches.range(left, left + 1000, -1));
            assertThat(monitor.estimate().value()).isCloseTo(left, withinPercentage(30));
        }
    }

    @Test
    void theFirstSketchedBatchKeepsTheExactCountsBeforeIt() {
        StoredSketch exact = Monitors.append(
                StoredSketch.fromBytes(Batches.monitor(new HeavyHitterMonitorKind(0.3), 1)
                        .bytes()
                        .copy()),
                Values.BIGINT,
                Map.of(-1L, 100L, -2L, 20L));
        Long2LongMap counts = Batches.range(0, 3000, 1);
        counts.put(-2, 30);
        Stored monitor = Batches.appendSketched(Stored.read(exact.toBytes()), counts);
        assertThat(HeavyPromise.byValue(monitor.heavyHitters(ValueType.BIGINT)))
                .containsOnlyKeys(-1L, -2L)
                .hasEntrySatisfying(-2L, count -> assertThat(count).isCloseTo(50, within(9L)));
        assertThat(monitor.estimate().value()).isCloseTo(Math.sqrt(15_500), withinPercentage(12));
    }

    @ParameterizedTest
    @CsvSource({"0,0.2,20000", "1.5,0.5,5000", "2,0.2,20000", "entropy,0.5,3000"})
    @Tag("long")
    void everyBatchOfAStreamIsWithinEpsilon(String name, double epsilon, int rows) {
        Tally.assertWithin(
                Tally.overSeeds(
                        18,
                        seed -> Batches.worstError(
                                Measured.parse(name),
                                epsilon,
                                Order.values()[(int) seed % Order.values().length].items(rows, seed),
                                seed)),
                epsilon,
                0.05);
    }

    /** Three long values, just above the cutoff, are spread evenly over batches of values that occur once. */
    @Test
    @Tag("long")
    void aMonitorOfHeavyHittersListsSteadyLongValuesAfterEveryBatchInLittleSpace() {
        Stored monitor = Batches.monitor(new HeavyHitterMonitorKind(0.2), 1);
        List<String> steady = List.of("/a/steady/long/value", "/another/steady/value", "/a/third/steady/value");
        long count = 0;
        for (long batch = 0; batch < 100; batch++) {
            RowFeed rows = new RowFeed(monitor.batchSpec(ValueType.VARCHAR));
            LongStream.range(10_000 * batch, 10_000 * (batch + 1))
                    .forEach(row -> rows.add(("/item/number/" + row).getBytes(UTF_8), 1));
            long due = (long) Math.ceil(1.05 * 0.2 * Math.sqrt(10_000.0 * (batch + 1) / (1 - 3 * 0.21 * 0.21))) - count;
            steady.forEach(value -> rows.add(value.getBytes(UTF_8), due));
            count += due;
            rows.summary().as(BatchSummary.TYPE).leaveExactCounts();
            monitor = Stored.read(
                    Stored.append(monitor.bytes(), Bytes.of(rows.summary().toBytes())));

            long truth = count;
            assertThat(StoredSketch.fromBytes(monitor.bytes().copy()).heavyHitters(Values.VARCHAR))
                    .containsOnlyKeys(steady)
                    .allSatisfy(
                            (value, estimate) -> assertThat(estimate).isCloseTo(truth, withinPercentage(25 / 1.05)));
            assertThat(monitor.bytes().length()).isLessThan(600_000);
        }
    }

    @Test
    void aMonitorThatCouldNeverFitIsRefusedWhenItIsCreated() {
        assertThatThrownBy(() -> Monitors.heavyHitters(0.001)).hasMessageContaining("raise threshold");
    }
}
