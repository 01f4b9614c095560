package io.robustsketches.benchmarks;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.OpenSessions;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** The size and speed of each robust statistic. */
final class MonitorCosts {
    private static final double EPSILON = 0.1;
    private static final int BATCH = 50_000;
    private static final int STREAMS = 108;

    private MonitorCosts() {}

    static void run() throws IOException {
        Map<String, Kind> monitors = new LinkedHashMap<>();
        for (String name : List.of("0", "0.5", "1.5", "2", "3", "entropy")) {
            monitors.put(Measured.parse(name).toString(), Measured.parse(name).monitor(EPSILON));
        }
        monitors.put("heavy hitters, threshold 0.1", new HeavyHitterMonitorKind(0.1));
        for (double p : new double[] {0, 0.5, 2}) {
            monitors.put(Measured.moment(p) + ", 100 twists", Measured.moment(p).turnstile(EPSILON, 100));
        }
        Report report = new Report("monitors", "Monitor", "Values", "Stored", "µs a value", "ms to read and write");
        monitors.forEach((name, kind) -> measure(name, kind, report));
        report.save();
        secondMomentAtLength();
    }

    private static void append(MonitorState monitor, int from, int to, IntToLongFunction count) {
        monitor.append(
                ValueType.BIGINT,
                to - from,
                receiver -> IntStream.range(from, to)
                        .forEach(item -> receiver.add(Words.toBytes(item), 0, Long.BYTES, count.applyAsLong(item))));
    }

    private static void measure(String name, Kind kind, Report report) {
        MonitorState monitor = MonitorState.create(kind, Key.fromSeed(1));
        int items = monitor.plan().monitorExactValues() > 1_000_000 ? 4_500_000 : 1_000_000;
        append(monitor, 0, items, item -> 60);
        boolean isExact = monitor.isExact();
        double appending = Double.MAX_VALUE;
        double storing = Double.MAX_VALUE;
        for (int batch = 0; batch < 2; batch++) {
            long start = System.nanoTime();
            append(monitor, items + batch * BATCH, items + (batch + 1) * BATCH, item -> 1);
            long middle = System.nanoTime();
            monitor = StateParser.read(monitor.toBytes()).as(MonitorState.TYPE);
            appending = Math.min(appending, (double) (middle - start) / 1e3 / BATCH);
            storing = Math.min(storing, (double) (System.nanoTime() - middle) / 1e6);
        }
        report.row(
                name + (isExact ? ", still exact" : ""),
                Report.number(items, 0),
                Report.bytes(monitor.toBytes().length),
                Report.number(appending, 1),
                Report.number(storing, 0));
    }

    private static void secondMomentAtLength() throws IOException {
        Report report = new Report("monitor-length", "Rows, over a million values", "Stored");
        MonitorState monitor = MonitorState.create(Measured.moment(2).monitor(EPSILON), Key.fromSeed(1));
        long count = 0;
        for (int power = 6; power <= 18; power += 3) {
            long more = (long) Math.pow(10, power - 6) - count;
            count += more;
            append(monitor, 0, 1_000_000, item -> more);
            report.row("10^" + power, Report.bytes(monitor.toBytes().length));
        }
        report.save();
    }

    /** The promise of 95 streams in 100, with sketches that start late as they do in a monitor. */
    static void wholeStreams() throws IOException {
        Report report = new Report(
                "whole-streams",
                "Statistic",
                "Epsilon",
                "Rows",
                "Streams within epsilon at every row",
                "Median worst error",
                "Worst",
                "Through sketched batches");
        wholeStreams(Measured.moment(0), 0.1, 200_000, report);
        wholeStreams(Measured.moment(0.5), 0.2, 60_000, report);
        wholeStreams(Measured.moment(1.5), 0.2, 60_000, report);
        wholeStreams(Measured.moment(2), 0.1, 200_000, report);
        wholeStreams(Measured.ENTROPY, 0.4, 30_000, report);
        report.save();
    }

    /** Monitors with deletions that spend most of their twists. */
    static void twists() throws IOException {
        Report report = new Report("twists", "`max_twists`", "Streams within epsilon after every batch", "Worst error");
        for (int twists : new int[] {40, 400}) {
            double[] errors = Tally.overSeeds(200, new OpenSessions(0.3, twists)::worstError);
            report.row(
                    twists,
                    Arrays.stream(errors).filter(error -> error <= 0.3).count() + " of " + errors.length,
                    Report.number(Arrays.stream(errors).max().orElseThrow(), 3));
        }
        report.save();
    }

    private static void wholeStreams(Measured measured, double epsilon, int rows, Report report) {
        List<Order> orders = List.of(Order.values());
        double[] errors = Tally.overSeeds(STREAMS, seed -> {
            Spec spec = Feeder.spec(measured.monitor(epsilon), seed);
            RobustEstimate estimate =
                    new RobustEstimate(Feeder.plan(spec.kind()).statistic());
            Truth truth = new Truth(measured, 2 * rows);
            double worst = 0;
            for (int item : orders.get((int) seed % orders.size()).items(rows, seed)) {
                estimate.add(spec.key().fingerprint(item), 1);
                truth.add(item, 1);
                if (estimate.exactValues() == 50) {
                    estimate.startFramework(Feeder.plan(spec.kind()), spec.key());
                }
                worst = Math.max(worst, truth.error(estimate.value()));
            }
            return worst;
        });
        Arrays.sort(errors);
        report.row(
                measured,
                epsilon,
                Report.number(rows, 0),
                Arrays.stream(errors).filter(error -> error <= epsilon).count() + " of " + STREAMS,
                Report.number(errors[STREAMS / 2], 3),
                Report.number(errors[STREAMS - 1], 3),
                Arrays.stream(Tally.overSeeds(
                                        STREAMS,
                                        seed -> Batches.worstError(
                                                measured,
                                                epsilon,
                                                orders.get((int) seed % orders.size())
                                                        .items(rows, seed),
                                                seed)))
                                .filter(error -> error <= epsilon)
                                .count()
                        + " of " + STREAMS);
    }
}
