package io.robustsketches;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One sketch or monitor of every kind, exact and sketched, over value i with count 1 + i % 3, and one heavy value. */
final class Samples {
    static final double EPSILON = 0.5;
    static final int EXACT_VALUES = 3;
    static final long SEED = 7;
    static final int SPAN = 1_000_000;

    private Samples() {}

    /** A heavy-hitters kind measures F_2; a sliding kind has each value's rows at position i. */
    record Sample(String name, Measured measured, int sketchedValues, Kind kind) {
        boolean isHeavyHitters() {
            return name.endsWith("hitters");
        }

        boolean isMonitor() {
            return kind.name().endsWith("monitor");
        }

        boolean isSliding() {
            return kind instanceof SlidingKind;
        }

        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Sample> samples() {
        Measured two = Measured.moment(2);
        Measured three = Measured.moment(3);
        Stream<Sample> shared = Stream.of("0", "0.2", "1", "1.5", "2", "entropy")
                .flatMap(name -> {
                    Measured measured = Measured.parse(name);
                    return Stream.of(
                            new Sample("plain-" + name, measured, 2000, measured.plain(EPSILON)),
                            new Sample("sliding-" + name, measured, 14_000, measured.sliding(EPSILON, SPAN)),
                            new Sample(
                                    "monitor-" + name,
                                    measured,
                                    monitorExactValues(measured.monitor(EPSILON)),
                                    measured.monitor(EPSILON)));
                });
        Stream<Sample> deleting = Stream.of(0, 1, 2).flatMap(p -> {
            Measured measured = Measured.moment(p);
            Kind turnstile = measured.turnstile(EPSILON, 20);
            return Stream.of(
                    new Sample("weighted-" + p, measured, 2000, measured.weighted(EPSILON)),
                    new Sample("turnstile-" + p, measured, monitorExactValues(turnstile), turnstile));
        });
        Stream<Sample> others = Stream.of(
                new Sample("plain-3", three, 10_000, three.plain(EPSILON, 20_000)),
                new Sample(
                        "plain-5",
                        Measured.moment(5),
                        60_000,
                        Measured.moment(5).plain(EPSILON, 100)),
                new Sample(
                        "sliding-time",
                        two,
                        14_000,
                        new SlidingKind(two.measure(EPSILON), SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE, SPAN)),
                // Once they leave exact counts, these two take megabytes: see HighMomentSamplesTest.
                new Sample("sliding-3", three, EXACT_VALUES, three.sliding(EPSILON, SPAN)),
                new Sample("monitor-3", three, EXACT_VALUES, three.monitor(EPSILON)),
                new Sample("plain-hitters", two, 5000, new HeavyHitterKind(0.3)),
                new Sample("monitor-hitters", two, 15_000, new HeavyHitterMonitorKind(0.3)));
        return Stream.of(shared, deleting, others).flatMap(samples -> samples);
    }

    private static int monitorExactValues(Kind monitor) {
        return Feeder.plan(monitor).monitorExactValues() + 100;
    }

    static long count(int value) {
        return value == 5 ? 400 : 1 + value % 3;
    }

    /** The state after the values in a range are added to it, or to a new one if it is null. */
    static State extend(Sample sample, State state, int from, int to) {
        if (sample.isMonitor()) {
            MonitorState monitor = state == null
                    ? MonitorState.create(sample.kind(), Key.fromSeed(SEED))
                    : state.as(MonitorState.TYPE);
            monitor.append(
                    ValueType.BIGINT,
                    to - from,
                    receiver -> IntStream.range(from, to)
                            .forEach(value -> receiver.add(Words.toBytes(value), 0, Long.BYTES, count(value))));
            // Version 1 left exact counts at a number of values, whatever they took in bytes.
            if (monitor.isExact() && to > monitor.plan().monitorExactValues()) {
                monitor.startFramework();
            }
            return monitor;
        }
        Feeder feeder = new Feeder(sample.kind(), SEED);
        for (int value = from; value < to; value++) {
            if (sample.isSliding()) {
                for (int row = 0; row < count(value); row++) {
                    feeder.addAt(value, value);
                }
            } else {
                feeder.add(value, count(value));
            }
        }
        if (state == null) {
            return feeder.summary();
        }
        state.asSummary().merge(feeder.summary());
        return state;
    }
}
