package io.robustsketches.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.RowFeed;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.Feeder;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A monitor of heavy hitters over a thousand batches of new values. A counter's size follows F_2, and each batch adds
 * the F_2 of a million distinct rows.
 */
final class HeavyMonitorSize {
    private static final double THRESHOLD = 0.1;
    private static final int BATCHES = 1000;
    private static final long VALUES_PER_BATCH = 15_625;
    private static final long COUNT = 8;
    private static final int PARTS = 2;

    /** These are spread evenly over the batches, and always have 1.05 times the cutoff. They are in sorted order. */
    private static final List<String> STEADY =
            List.of("/a/steady/long/value", "/a/third/steady/value", "/another/steady/value");

    private static final double STEADY_SHARE = 1.05 * THRESHOLD;

    private HeavyMonitorSize() {}

    static void run() throws IOException {
        Report report = new Report(
                "monitor-hitters",
                "Batches",
                "F_2 of the new values",
                "Largest stored size so far",
                "Wrong lists so far",
                "Largest count error / cutoff");
        Stored monitor = Batches.monitor(new HeavyHitterMonitorKind(THRESHOLD), 1);
        long count = 0;
        int largest = 0;
        int wrong = 0;
        double worst = 0;
        for (int batch = 1; batch <= BATCHES; batch++) {
            double norm = Math.sqrt((double) batch
                    * VALUES_PER_BATCH
                    * COUNT
                    * COUNT
                    / (1 - STEADY.size() * STEADY_SHARE * STEADY_SHARE));
            long due = (long) Math.ceil(STEADY_SHARE * norm) - count;
            count += due;
            monitor = Stored.read(Stored.append(monitor.bytes(), Bytes.of(batch(monitor, batch, due))));
            largest = Math.max(largest, monitor.bytes().length());
            List<HeavyHitter> listed = monitor.heavyHitters(ValueType.VARCHAR);
            wrong += listed.stream()
                            .map(hitter -> new String(hitter.value(), UTF_8))
                            .sorted()
                            .toList()
                            .equals(STEADY)
                    ? 0
                    : 1;
            for (HeavyHitter hitter : listed) {
                worst = Math.max(worst, (double) Math.abs(hitter.count() - count) / (THRESHOLD * norm));
            }
            if (batch == 10 || batch == 100 || batch == BATCHES) {
                report.row(
                        Report.number(batch, 0),
                        Report.number((double) batch * VALUES_PER_BATCH * COUNT * COUNT, 0),
                        Report.bytes(largest),
                        wrong,
                        Report.number(worst, 2));
            }
        }
        report.save();
    }

    private static byte[] batch(Stored monitor, long batch, long steadyRows) {
        Spec spec = monitor.batchSpec(ValueType.VARCHAR);
        return Feeder.merge(IntStream.range(0, PARTS).parallel().mapToObj(part -> {
                    RowFeed rows = new RowFeed(spec);
                    byte[] value = "/item/number/________".getBytes(UTF_8);
                    for (long row = part; row < VALUES_PER_BATCH; row += PARTS) {
                        Words.set(value, value.length - Long.BYTES, batch * VALUES_PER_BATCH + row);
                        rows.add(value, COUNT);
                    }
                    STEADY.forEach(steady -> rows.add(steady.getBytes(UTF_8), (steadyRows + part) / PARTS));
                    rows.summary().as(BatchSummary.TYPE).leaveExactCounts();
                    return rows.summary();
                }))
                .toBytes();
    }
}
