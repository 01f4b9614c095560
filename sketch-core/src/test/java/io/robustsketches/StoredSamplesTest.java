package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.HeavyPromise;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Bytes that a release wrote must open, and go on, in every later one. The samples are never written again: a new format
 * version gets a new folder. A sample that is missing is written to {@code target}, to be copied from there.
 */
class StoredSamplesTest {
    private static byte[] sample(Samples.Sample sample, int items, int version) throws IOException {
        String name = "samples/v" + version + "/" + sample + (items == Samples.EXACT_VALUES ? "-exact" : "-sketched")
                + ".bin";
        try (InputStream in = StoredSamplesTest.class.getResourceAsStream("/" + name)) {
            if (in == null) {
                Path fresh = Path.of("target", name);
                Files.createDirectories(fresh.getParent());
                Files.write(fresh, Samples.extend(sample, null, 0, items).toBytes());
                throw new FileNotFoundException(name);
            }
            return in.readAllBytes();
        }
    }

    /** Each kind in every version up to the one that it is written in today. */
    static Stream<Arguments> samples() {
        return Samples.samples()
                .flatMap(sample -> Stream.of(Samples.EXACT_VALUES, sample.sketchedValues())
                        .distinct()
                        .flatMap(items -> IntStream.rangeClosed(
                                        1,
                                        Envelope.version(Bytes.of(Samples.extend(sample, null, 0, items)
                                                .toBytes())))
                                .mapToObj(version -> Arguments.of(sample, items, version))));
    }

    @ParameterizedTest
    @MethodSource("samples")
    void opensAndTakesMoreRows(Samples.Sample sample, int items, int version) throws IOException {
        byte[] bytes = sample(sample, items, version);
        assertThat(Envelope.version(Bytes.of(bytes))).isEqualTo(version);
        State state = StateParser.read(bytes);
        boolean countsRows = sample.name().equals("monitor-1");
        assertThat(state.isExact()).isEqualTo(items == Samples.EXACT_VALUES && !countsRows);
        long[] counts = new long[2 * items];
        IntStream.range(0, items).forEach(value -> counts[value] = Samples.count(value));
        assertAnswer(sample, state, counts);

        if (sample.isMonitor()) {
            assertThat(StateParser.read(state.toBytes()).estimate())
                    .as("after migration")
                    .isEqualTo(state.estimate());
        }

        // The same values again must meet their old fingerprints and counters, and new values must add to them.
        State extended = Samples.extend(sample, state, 0, 2 * items);
        IntStream.range(0, 2 * items).forEach(value -> counts[value] += Samples.count(value));
        assertAnswer(sample, extended, counts);

        // Today's code arrives at the same answer without the sample, so the hash and the variates are unchanged.
        // A new monitor has another layout of steps, so there it is the migrated form that must read back.
        State rebuilt = sample.isMonitor()
                ? StateParser.read(extended.toBytes())
                : Samples.extend(
                        sample,
                        StateParser.read(Samples.extend(sample, null, 0, items).toBytes()),
                        0,
                        2 * items);
        assertThat(extended.estimate().value()).isCloseTo(rebuilt.estimate().value(), withinPercentage(1e-9));
    }

    /**
     * Sums below p = 0.4 round by the order of their terms, and the kinds left out are now written in version 2 or with
     * more candidates.
     */
    static Stream<Samples.Sample> unchangedKinds() {
        return Samples.samples()
                .filter(sample -> sample.name().matches("(plain|weighted)-(1|1.5|2|3|5|entropy)|plain-0"));
    }

    /** The build runs this with and without the vector module. */
    @ParameterizedTest
    @MethodSource("unchangedKinds")
    void todaysCodeWritesTheVerySameBytes(Samples.Sample sample) throws IOException {
        assertThat(Samples.extend(sample, null, 0, sample.sketchedValues()).toBytes())
                .isEqualTo(sample(sample, sample.sketchedValues(), 1));
    }

    private static StoredSketch stored(String name) throws IOException {
        try (InputStream in = StoredSamplesTest.class.getResourceAsStream("/samples/v1/" + name + "-sketched.bin")) {
            return StoredSketch.fromBytes(in.readAllBytes());
        }
    }

    @Test
    void functionsThatCameLaterReadThemToo() throws IOException {
        StoredSketch hitters = stored("plain-hitters");
        assertThat(hitters.topK(Values.BIGINT, 1).getFirst().value()).isEqualTo(5);
        assertThat(hitters.frequency(Values.BIGINT, 5L).estimate()).isCloseTo(400, within(10L));
        assertThat(hitters.heavyChanges(
                        hitters.merge(SketchBuilder.heavyHitters(Values.BIGINT, 0.3, Samples.SEED)
                                .add(77L, 9)
                                .build()),
                        Values.BIGINT))
                .containsExactly(entry(77L, 9L));
        SketchBuilder<Long> items = SketchBuilder.fp(Values.BIGINT, 0, Samples.EPSILON, Samples.SEED);
        SketchBuilder<Long> counts = SketchBuilder.entropy(Values.BIGINT, Samples.EPSILON, Samples.SEED);
        LongStream.range(0, 2000).forEach(value -> {
            items.add(value, 2);
            counts.add(value, 3 * Samples.count((int) value));
        });
        assertThat(stored("plain-0").overlap(items.build()).estimate())
                .isEqualTo(stored("plain-0").estimate());
        assertThat(stored("plain-entropy").divergence(counts.build()).orElseThrow())
                .isCloseTo(0, within(1e-9));
    }

    private static void assertAnswer(Samples.Sample sample, State state, long[] counts) {
        double truth = sample.measured().exact(counts);
        if (sample.isHeavyHitters()) {
            truth = Math.sqrt(truth);
            assertThat(HeavyPromise.holds(HeavyPromise.byValue(state.heavyHitters(ValueType.BIGINT)), counts, 0.3))
                    .isTrue();
        }
        assertThat(truth)
                .isBetween(
                        state.estimate().lower() * (1 - 1e-12), state.estimate().upper() * (1 + 1e-12));
    }

    /** Commit c6fd5db gave these answers. Each line has a sample, its answer, and its answers after three further batches. */
    static List<String> releasedAnswers() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/released-monitor-answers.txt"));
    }

    @ParameterizedTest
    @MethodSource("releasedAnswers")
    void aReleasedMonitorGoesOnAsItsReleaseWouldHave(String line) throws IOException {
        List<String> fields = List.of(line.split(" "));
        StoredSketch monitor =
                StoredSketch.fromBytes(Files.readAllBytes(Path.of("src/test/resources/samples", fields.getFirst())));
        List<Double> answers = new ArrayList<>(List.of(monitor.estimate()));
        for (int batch = 0; batch < 3; batch++) {
            Map<Long, Long> counts = new HashMap<>();
            for (long value = 0; value < 20_000L << batch; value++) {
                counts.put(value * (batch + 1), 1 + value % 5);
            }
            monitor = Monitors.append(monitor, Values.BIGINT, counts);
            answers.add(monitor.estimate());
        }
        assertThat(answers)
                .zipSatisfy(
                        fields.subList(1, fields.size()),
                        (answer, released) ->
                                assertThat(answer).isCloseTo(Double.parseDouble(released), withinPercentage(1e-7)));
    }

    /** The sample has 2,000 values and no spare counters. The three that survive may share a cell. */
    @Test
    void theBoundsOfAWeightedDistinctCountOfVersionOneAllowForItsSharedCells() throws IOException {
        StoredSketch released = stored("weighted-0");
        for (int first = 0; first < 1998; first++) {
            SketchBuilder<Long> deletions = SketchBuilder.fpWeighted(Values.BIGINT, 0, Samples.EPSILON, Samples.SEED);
            for (int value = 0; value < 2000; value++) {
                deletions.add((long) value, value - first >= 0 && value - first < 3 ? 0 : -Samples.count(value));
            }
            Bounds bounds = released.merge(deletions.build()).bounds();
            assertThat(3.0).isBetween(bounds.lower(), bounds.upper());
        }
    }

    static Stream<Arguments> monitors() {
        return samples()
                .filter(arguments -> ((Samples.Sample) arguments.get()[0]).isMonitor()
                        && ((Samples.Sample) arguments.get()[0]).measured().p() <= 2);
    }

    @ParameterizedTest
    @MethodSource("monitors")
    @Tag("long")
    void aReleasedMonitorTakesASketchedBatch(Samples.Sample sample, int items, int version) throws IOException {
        long[] counts = new long[items + 3000];
        Arrays.setAll(counts, value -> value < items ? Samples.count(value) : 50);
        assertAnswer(
                sample,
                Batches.appendSketched(
                                Stored.read(sample(sample, items, version)), Batches.range(items, counts.length, 50))
                        .state(),
                counts);
    }
}
