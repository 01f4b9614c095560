package io.robustsketches.benchmarks;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.RealStreams;
import io.robustsketches.testing.Truth;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Every kind of monitor for a thousand batches. Every tenth comes as sketches, and the others as maps. */
final class LongMonitors {
    private static final int BATCHES = 1000;
    /** A monitor with deletions loses each batch again after so many. */
    private static final int KEPT_BATCHES = 100;

    private LongMonitors() {}

    private record Watched(String name, Measured measured, double epsilon, Kind kind) {}

    private static List<Watched> monitors() {
        List<Watched> all = new ArrayList<>();
        for (String name : List.of("0", "0.5", "1.5", "2", "3", "entropy")) {
            Measured measured = Measured.parse(name);
            double epsilon = measured.isEntropy() ? 0.3 : 0.2;
            all.add(new Watched(measured.toString(), measured, epsilon, measured.monitor(epsilon)));
        }
        all.add(new Watched(
                "heavy hitters' F_2",
                Measured.moment(2),
                RobustHeavyHitters.F2_EPSILON,
                new HeavyHitterMonitorKind(0.1)));
        all.add(new Watched(
                "p = 0.0, deletions",
                Measured.moment(0),
                0.2,
                Measured.moment(0).turnstile(0.2, 400)));
        return all;
    }

    static void run() throws IOException {
        Map<String, int[]> streams = new LinkedHashMap<>();
        int[] drifting = Order.ZIPF_10.items(2_000_000, 1);
        // The popular values move on by one every other batch.
        Arrays.setAll(drifting, row -> drifting[row] + row / 4000);
        streams.put("drifting-zipf", drifting);
        for (String stream : RealStreams.given()) {
            Map<String, Integer> numbers = new HashMap<>();
            streams.put(
                    stream,
                    RealStreams.lines(stream).stream()
                            .mapToInt(line -> numbers.computeIfAbsent(line.split("\t", -1)[1], item -> numbers.size()))
                            .toArray());
        }
        Report report = new Report(
                "long-monitors",
                Stream.concat(Stream.of("Monitor", "Epsilon"), streams.keySet().stream())
                        .toArray(String[]::new));
        Plot errors = new Plot();
        Plot sizes = new Plot();
        for (Watched watched : monitors()) {
            List<double[][]> runs = streams.values().parallelStream()
                    .map(items -> follow(watched, items))
                    .toList();
            List<Object> row = new ArrayList<>(List.of(watched.name(), watched.epsilon()));
            runs.forEach(run -> row.add(Report.number(largest(run[0]), 2) + ", " + Report.bytes(largest(run[1]))));
            report.row(row.toArray());
            for (int batch = 9; batch < BATCHES; batch += 10) {
                int at = batch;
                errors.add(
                        watched.name(),
                        batch + 1,
                        largest(runs.stream()
                                .flatMapToDouble(run -> Arrays.stream(run[0], at - 9, at + 1))
                                .toArray()));
                sizes.add(
                        watched.name(),
                        batch + 1,
                        largest(runs.stream().mapToDouble(run -> run[1][at]).toArray()) / 1e3);
            }
        }
        report.save();
        errors.save(
                "monitor-errors",
                "Monitors over time: the worst error of any stream",
                Plot.linear("batch"),
                Plot.linear("error / epsilon"));
        sizes.save(
                "monitor-bytes",
                "Monitors over time: the largest size of any stream",
                Plot.linear("batch"),
                Plot.logarithmic("kB stored"));
    }

    private static double largest(double[] values) {
        return Arrays.stream(values).max().orElseThrow();
    }

    /** Each batch's error as a share of epsilon, and every tenth batch's stored bytes. */
    private static double[][] follow(Watched watched, int[] items) {
        MonitorState monitor = MonitorState.create(watched.kind(), Key.fromSeed(1));
        Truth truth = new Truth(watched.measured(), Arrays.stream(items).max().orElseThrow() + 1);
        int size = items.length / BATCHES;
        double[][] run = new double[2][BATCHES];
        for (int batch = 0; batch < BATCHES; batch++) {
            Int2LongOpenHashMap counts = new Int2LongOpenHashMap();
            Arrays.stream(items, batch * size, (batch + 1) * size).forEach(item -> counts.addTo(item, 1));
            if (watched.kind().takesDeletions() && batch >= KEPT_BATCHES) {
                Arrays.stream(items, (batch - KEPT_BATCHES) * size, (batch - KEPT_BATCHES + 1) * size)
                        .forEach(item -> counts.addTo(item, -1));
            }
            counts.forEach(truth::add);
            if (batch % 10 == 5 && !monitor.plan().isCapped()) {
                Long2LongOpenHashMap byValue = new Long2LongOpenHashMap();
                counts.forEach((item, count) -> byValue.put((long) item, count));
                monitor = Batches.appendSketched(Stored.read(monitor.toBytes()), byValue)
                        .state()
                        .as(MonitorState.TYPE);
            } else {
                monitor.append(
                        ValueType.BIGINT,
                        counts.size(),
                        receiver -> counts.forEach(
                                (item, count) -> receiver.add(Words.toBytes(item), 0, Long.BYTES, count)));
            }
            // Left alone, most would count these streams exactly to the end. For p = 3 that is the design.
            if (monitor.isExact() && !monitor.plan().isCapped()) {
                monitor.startFramework();
            }
            double value = monitor.estimate().value();
            if (watched.kind() instanceof HeavyHitterMonitorKind hitters) {
                Map<Long, Long> listed = HeavyPromise.byValue(monitor.heavyHitters(ValueType.BIGINT));
                if (!HeavyPromise.holds(listed, truth.counts(), hitters.threshold())) {
                    throw new IllegalStateException("The heavy hitters break their promise at batch " + batch);
                }
                value *= value;
            }
            run[0][batch] = truth.error(value) / watched.epsilon();
            if (batch % 10 == 9) {
                byte[] stored = monitor.toBytes();
                run[1][batch] = stored.length;
                monitor = StateParser.read(stored).as(MonitorState.TYPE);
            }
        }
        return run;
    }
}
