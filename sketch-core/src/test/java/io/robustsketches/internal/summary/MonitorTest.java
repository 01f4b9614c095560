package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.Monitors;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class MonitorTest {
    private static void append(MonitorState monitor, int from, int to, long count) {
        monitor.append(
                ValueType.BIGINT,
                to - from,
                receiver -> IntStream.range(from, to)
                        .forEach(item -> receiver.add(Words.toBytes(item), 0, Long.BYTES, count)));
    }

    private static int maxExactValues(Kind kind) {
        return Feeder.plan(kind).monitorExactValues();
    }

    static Stream<Kind> monitors() {
        return Stream.concat(
                Stream.of("0", "0.2", "1", "1.5", "2", "entropy")
                        .map(name -> Measured.parse(name).monitor(0.5)),
                Stream.of(
                        new HeavyHitterMonitorKind(0.2),
                        Measured.moment(0).turnstile(0.5, 30),
                        Measured.moment(0.2).turnstile(0.5, 30),
                        Measured.moment(2).turnstile(0.5, 30)));
    }

    @ParameterizedTest
    @MethodSource("monitors")
    @Tag("long")
    void aStoredMonitorBehavesExactlyAsOneThatStayedInMemory(Kind kind) {
        MonitorState live = MonitorState.create(kind, Key.fromSeed(1));
        byte[] stored = live.toBytes();
        int step = maxExactValues(kind) / 8 + 1;
        for (int batch = 0; batch < 30; batch++) {
            MonitorState read = StateParser.read(stored).as(MonitorState.TYPE);
            long count = kind.takesDeletions() && batch % 4 == 3 ? -1 : 1;
            int from = (count < 0 ? batch - 1 : batch) * step;
            int size = batch % 3 == 2 && count > 0 && batch > 20 ? 5 : step;
            append(live, from, from + size, count);
            append(read, from, from + size, count);
            if (live.isExact() && batch == 12) {
                live.startFramework();
                read.startFramework();
            }
            stored = read.toBytes();
            assertThat(stored).isEqualTo(live.toBytes());
            assertThat(StateParser.read(stored).estimate()).isEqualTo(live.estimate());
        }
        assertThat(live.isExact()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"0,0.3", "0.5,0.4", "1.5,0.4", "2,0.1", "entropy,0.5", "3,0.5"})
    @Tag("long")
    void oneBatchMayMultiplyTheStreamByAThousand(String name, double epsilon) {
        Measured measured = Measured.parse(name);
        Kind kind = measured.monitor(epsilon);
        int items = maxExactValues(kind) + 1;
        int later = measured.p() == 0 ? 1000 * items : items + 5000;
        double[] errors = Tally.overSeeds(measured.p() > 2 ? 1 : 4, seed -> {
            MonitorState monitor = MonitorState.create(kind, Key.fromSeed(seed));
            Truth truth = new Truth(measured, later);
            long[][] batches = {
                {0, items, 1},
                {items - 50, later, measured.p() == 0 ? 1 : items / 5},
                {0, 40, 1L << 36},
                {0, 40, 1L << 34}
            };
            double worst = 0;
            for (long[] batch : batches) {
                append(monitor, (int) batch[0], (int) batch[1], batch[2]);
                IntStream.range((int) batch[0], (int) batch[1]).forEach(item -> truth.add(item, batch[2]));
                if (monitor.isExact()) {
                    // On its own, it would wait until that makes it smaller.
                    monitor.startFramework();
                }
                assertThat(monitor.isExact()).isFalse();
                worst = Math.max(worst, truth.error(monitor.estimate().value()));
            }
            return worst;
        });
        assertThat(Arrays.stream(errors).max().orElseThrow()).isLessThan(epsilon);
    }

    @Test
    @Tag("long")
    void aHighMomentMonitorCountsTenMillionValuesAndThenFollowsSkew() {
        Measured measured = Measured.moment(4);
        MonitorState monitor = MonitorState.create(measured.monitor(0.1), Key.fromSeed(1));
        append(monitor, 0, 10_000_000, 1);
        monitor = StateParser.read(monitor.toBytes()).as(MonitorState.TYPE);
        assertThat(monitor.estimate()).isEqualTo(Estimate.exact(1e7));

        append(monitor, 9_999_999, 12_000_000, 1);
        append(monitor, 0, 1, 9999);
        assertThat(monitor.isExact()).isFalse();
        assertThat(monitor.estimate().value()).isCloseTo(1e16, withinPercentage(10));
    }

    @Test
    @Tag("long")
    void aSecondMomentMonitorStaysSmall() {
        MonitorState monitor = MonitorState.create(Measured.moment(2).monitor(0.1), Key.fromSeed(1));
        for (int from = 0; from < 1_000_000; from += 40_000) {
            append(monitor, from, from + 40_000, 1);
            assertThat(monitor.toBytes().length).isLessThan(1_000_000);
        }
        append(monitor, 0, 1_000_000, 1_000_000_000L);
        assertThat(monitor.isExact()).isFalse();
        assertThat(monitor.toBytes().length).isLessThan(3_000_000);
    }

    private static MonitorState reread(MonitorState monitor) {
        return StateParser.read(monitor.toBytes()).as(MonitorState.TYPE);
    }

    @ParameterizedTest
    @CsvSource({"0,0.2,1", "2,0.3,1000000", "0.5,0.5,100", "1.5,0.5,100", "entropy,0.5,100"})
    void aMonitorLeavesExactCountsOnlyToShrink(String name, double epsilon, long count) {
        Kind kind = Measured.parse(name).monitor(epsilon);
        MonitorState monitor = MonitorState.create(kind, Key.fromSeed(1));
        int step = maxExactValues(kind) / 4;
        int exactBytes = 0;
        for (int batch = 0; monitor.isExact() && batch < 50; batch++) {
            exactBytes = monitor.toBytes().length;
            append(monitor, batch * step, (batch + 1) * step, count);
            exactBytes += batch == 0 ? 0 : exactBytes / batch;
        }
        assertThat(monitor.isExact()).isFalse();
        assertThat(monitor.toBytes().length).isLessThan(exactBytes);
    }

    /** Each batch is far below the unit that the stable sums are rounded to, so only unbiased rounding keeps up with them. */
    @ParameterizedTest
    @ValueSource(strings = {"0.5", "1.5", "entropy"})
    void manySmallBatchesAddUp(String name) {
        Measured measured = Measured.parse(name);
        Sketch exact = measured.statistic(0.1, false, 1).create(32, 1);
        Sketch rounded = measured.statistic(0.1, false, 1).create(32, 1);
        SplittableRandom random = new SplittableRandom(1);
        for (int row = 0; row < 30_000; row++) {
            long fingerprint = random.nextLong();
            exact.add(fingerprint, 1000);
            rounded.add(fingerprint, 1000);
            rounded.coarsen(0.1, row);
        }
        assertThat(Math.abs(measured.error(rounded.estimate(), exact.estimate())))
                .isBetween(1e-9, 0.02);
    }

    @Test
    @Tag("long")
    void valuesThatReturnSpendNoTwists() {
        MonitorState monitor = MonitorState.create(Measured.moment(0).turnstile(0.1, 40), Key.fromSeed(1));
        append(monitor, 0, 260_000, 1);
        if (monitor.isExact()) {
            monitor.startFramework();
        }
        append(monitor, 0, 260_000, 5);
        assertThat(Stored.read(monitor.toBytes()).describe()).contains("\"twists_left\":40");
        int items = 260_000;
        for (int batch = 0; batch < 30; batch++) {
            append(monitor, items * 7 / 10, items + items / 100, 1);
            items += items / 100;
            monitor = batch % 10 == 0 ? reread(monitor) : monitor;
            assertThat(monitor.estimate().value()).isCloseTo(items, withinPercentage(10));
        }
        // Growing by a third is six times half of epsilon.
        assertThat(Stored.read(monitor.toBytes()).describe()).containsPattern("\"twists_left\":3[2-6]");
    }

    @ParameterizedTest
    @CsvSource({"1000000,200000", "0,3000000"})
    @Tag("long")
    void freshValuesDoNotPileUpInAMonitorOfHeavyHitters(long early, int mostBytes) {
        StoredSketch monitor = Monitors.append(Monitors.heavyHitters(0.05), Values.VARCHAR, Map.of("early", early));
        for (long batch = 0; batch < 10; batch++) {
            Map<String, Long> fresh = LongStream.range(200_000 * batch, 200_000 * (batch + 1))
                    .boxed()
                    .collect(Collectors.toMap(row -> new UUID(row, row).toString(), row -> 1L));
            monitor = Monitors.append(monitor, Values.VARCHAR, fresh);
            assertThat(monitor.toBytes().length).isLessThan(mostBytes);
        }
        String returning = new UUID(1_999_999, 1_999_999).toString();
        assertThat(Monitors.append(monitor, Values.VARCHAR, Map.of(returning, 60_000L))
                        .heavyHitters(Values.VARCHAR))
                .hasSize(early == 0 ? 1 : 2)
                .hasEntrySatisfying(returning, count -> assertThat(count).isCloseTo(60_001, within(20L)));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.2, 0.1, 0.05, 0.02})
    void theFrameworkIsNeverLargerThanSketchSwitching(double epsilon) {
        double switching =
                InsertionPlan.switching(SecondMoment.INSTANCE, epsilon).cells();
        assertThat(Measured.moment(2).monitor(epsilon).robustPlan().cells())
                .isLessThanOrEqualTo(epsilon < 0.05 ? 0.7 * switching : switching);
    }

    @Test
    void anInterruptedAppendStopsAndLosesNothing() {
        MonitorState sketched = MonitorState.create(Measured.moment(2).monitor(0.1), Key.fromSeed(1));
        append(sketched, 0, 1000, 3);
        sketched.startFramework();
        byte[] before = sketched.toBytes();
        Bytes stored = Bytes.of(before.clone());
        MonitorState.Counts batch = receiver -> receiver.add(Words.toBytes(-1), 0, Long.BYTES, 300);
        // The interrupt comes after the batch is read, so it is the sketches that must notice.
        assertThatThrownBy(() -> Stored.append(stored, ValueType.BIGINT, 1, receiver -> {
                    batch.forEach(receiver);
                    Thread.currentThread().interrupt();
                }))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(stored.array()).isEqualTo(before);
        assertThat(Stored.read(Stored.append(stored, ValueType.BIGINT, 1, batch))
                        .estimate()
                        .value())
                .isCloseTo(9000 + 300 * 300, withinPercentage(10));
    }
}
