package io.robustsketches;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.MonitorState;
import io.robustsketches.internal.summary.Parameters;
import io.robustsketches.internal.summary.State;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One sketch or monitor of every kind, exact and sketched, over value i with count 1 + i % 3, and one heavy value. */
final class Samples {
    static final double EPSILON = 0.5;
    static final int EXACT_KEYS = 3;
    static final long SEED = 7;
    static final int SPAN = 1_000_000;

    private Samples() {}

    /** A heavy-hitters kind measures F_2; a sliding kind has each value's rows at position i. */
    record Kind(String name, Measured measured, int sketchedKeys, Parameters parameters) {
        boolean isHeavyHitters() {
            return parameters.measure() == Parameters.Measure.HEAVY_HITTERS;
        }

        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Kind> kinds() {
        Measured two = Measured.moment(2);
        Parameters hitters = Parameters.heavyHitters(0.3);
        Stream<Kind> shared = Stream.of("0", "0.2", "1", "1.5", "2", "entropy").flatMap(name -> {
            Measured measured = Measured.parse(name);
            Parameters parameters = measured.parameters(EPSILON);
            return Stream.of(
                    new Kind("plain-" + name, measured, 2000, parameters),
                    new Kind(
                            "sliding-" + name, measured, 14_000, parameters.sliding(Parameters.Positions.BIGINT, SPAN)),
                    new Kind("monitor-" + name, measured, monitorKeys(parameters.monitor()), parameters.monitor()));
        });
        Stream<Kind> deleting = Stream.of(0, 1, 2).flatMap(p -> {
            Parameters parameters = Parameters.moment(p, EPSILON, 1, true);
            return Stream.of(
                    new Kind("weighted-" + p, Measured.moment(p), 2000, parameters),
                    new Kind(
                            "turnstile-" + p,
                            Measured.moment(p),
                            monitorKeys(parameters.monitor(20)),
                            parameters.monitor(20)));
        });
        Stream<Kind> others = Stream.of(
                new Kind(
                        "plain-3",
                        Measured.moment(3),
                        10_000,
                        Measured.moment(3).parameters(EPSILON, 20_000)),
                new Kind(
                        "plain-5",
                        Measured.moment(5),
                        60_000,
                        Measured.moment(5).parameters(EPSILON, 100)),
                new Kind(
                        "sliding-time",
                        two,
                        14_000,
                        two.parameters(EPSILON).sliding(Parameters.Positions.TIMESTAMP_WITH_TIME_ZONE, SPAN)),
                // Once they leave exact counts, these two take megabytes: see HighMomentSamplesTest.
                new Kind(
                        "sliding-3",
                        Measured.moment(3),
                        EXACT_KEYS,
                        Measured.moment(3).parameters(EPSILON).sliding(Parameters.Positions.BIGINT, SPAN)),
                new Kind(
                        "monitor-3",
                        Measured.moment(3),
                        EXACT_KEYS,
                        Measured.moment(3).parameters(EPSILON).monitor()),
                new Kind("plain-hitters", two, 5000, hitters),
                new Kind("monitor-hitters", two, 15_000, hitters.monitor()));
        return Stream.of(shared, deleting, others).flatMap(kinds -> kinds);
    }

    private static int monitorKeys(Parameters monitor) {
        return Feeder.spec(monitor, 1).robustPlan().monitorKeys() + 100;
    }

    static long count(int value) {
        return value == 5 ? 400 : 1 + value % 3;
    }

    /** The state after the values in a range are added to it, or to a new one if it is null. */
    static State extend(Kind kind, State state, int from, int to) {
        if (kind.parameters().form() == Parameters.Form.MONITOR) {
            MonitorState monitor =
                    state == null ? MonitorState.create(kind.parameters(), Key.fromSeed(SEED)) : state.asMonitor();
            monitor.append(
                    ValueType.BIGINT,
                    to - from,
                    receiver -> IntStream.range(from, to)
                            .forEach(value -> receiver.add(Words.toBytes(value), 0, Long.BYTES, count(value))));
            return monitor;
        }
        Feeder feeder = new Feeder(kind.parameters(), SEED);
        for (int value = from; value < to; value++) {
            if (kind.parameters().form() == Parameters.Form.SLIDING) {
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
