package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MonitorTest {
    private static void append(MonitorState monitor, int from, int to, long count) {
        monitor.append(
                ValueType.BIGINT,
                to - from,
                receiver -> IntStream.range(from, to)
                        .forEach(key -> receiver.add(Words.toBytes(key), 0, Long.BYTES, count)));
    }

    private static int exactKeys(Kind kind) {
        return Feeder.plan(kind).monitorKeys();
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
    void aStoredMonitorBehavesExactlyAsOneThatStayedInMemory(Kind kind) {
        MonitorState live = MonitorState.create(kind, Key.fromSeed(1));
        byte[] stored = live.toBytes();
        int step = exactKeys(kind) / 10 + 1;
        for (int batch = 0; batch < 30; batch++) {
            MonitorState read = State.read(stored).asMonitor();
            long count = kind.takesDeletions() && batch % 4 == 3 ? -1 : 1;
            int from = (count < 0 ? batch - 1 : batch) * step;
            int size = batch % 3 == 2 && count > 0 && batch > 20 ? 5 : step;
            append(live, from, from + size, count);
            append(read, from, from + size, count);
            stored = read.toBytes();
            assertThat(stored).isEqualTo(live.toBytes());
            assertThat(State.read(stored).estimate()).isEqualTo(live.estimate());
        }
        assertThat(live.isExact()).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"0,0.3", "0.5,0.4", "1.5,0.4", "2,0.1", "entropy,0.5", "3,0.5"})
    void oneBatchMayMultiplyTheStreamByAThousand(String name, double epsilon) {
        Measured measured = Measured.parse(name);
        Kind kind = measured.monitor(epsilon);
        int keys = exactKeys(kind) + 1;
        int later = measured.p() == 0 ? 1000 * keys : keys + 5000;
        double[] errors = Tally.overSeeds(measured.p() > 2 ? 1 : 4, seed -> {
            MonitorState monitor = MonitorState.create(kind, Key.fromSeed(seed));
            Truth truth = new Truth(measured, later);
            long[][] batches = {
                {0, keys, 1}, {keys - 50, later, measured.p() == 0 ? 1 : keys / 5}, {0, 40, 1L << 36}, {0, 40, 1L << 34}
            };
            double worst = 0;
            for (long[] batch : batches) {
                append(monitor, (int) batch[0], (int) batch[1], batch[2]);
                IntStream.range((int) batch[0], (int) batch[1]).forEach(key -> truth.add(key, batch[2]));
                if (measured.p() > 2 && batch == batches[0]) {
                    // On its own, it would wait for eleven million values.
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
    void aHighMomentMonitorCountsTenMillionValuesAndThenFollowsSkew() {
        Measured measured = Measured.moment(4);
        MonitorState monitor = MonitorState.create(measured.monitor(0.1), Key.fromSeed(1));
        append(monitor, 0, 10_000_000, 1);
        monitor = State.read(monitor.toBytes()).asMonitor();
        assertThat(monitor.estimate()).isEqualTo(Estimate.exact(1e7));

        append(monitor, 9_999_999, 12_000_000, 1);
        append(monitor, 0, 1, 9999);
        assertThat(monitor.isExact()).isFalse();
        assertThat(monitor.estimate().value()).isCloseTo(1e16, withinPercentage(10));
    }

    @Test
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
}
