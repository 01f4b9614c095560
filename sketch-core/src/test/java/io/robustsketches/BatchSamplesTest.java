package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.Exercise;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The samples of format version 3: monitors that have taken sketched batches, and the next batch of each. They are never written again. */
class BatchSamplesTest {
    private static final int VALUES = 2000;

    /** The answers that the release which wrote the samples gave after the stored batch. */
    private static final Map<String, Double> PINNED = Map.of(
            "0",
            9789.475493960796,
            "1.5",
            78315.80395168636,
            "2",
            443021.08838650916,
            "entropy",
            12.567993913861677,
            "turnstile",
            371321.9868405994,
            "hitters",
            610.5714567968826);

    private record Sample(String name, Kind kind) {}

    static Stream<Sample> samples() {
        return Stream.of(
                new Sample("0", Measured.moment(0).monitor(0.5)),
                new Sample("1.5", Measured.moment(1.5).monitor(0.5)),
                new Sample("2", Measured.moment(2).monitor(0.5)),
                new Sample("entropy", Measured.ENTROPY.monitor(0.5)),
                new Sample("turnstile", Measured.moment(2).turnstile(0.5, 40)),
                new Sample("hitters", new HeavyHitterMonitorKind(0.3)));
    }

    /** Batch b has 2,000 new values with 2^b rows each, and value -1 with 30 times that. */
    private static Long2LongMap counts(int batch) {
        Long2LongMap counts = Batches.range(batch * VALUES, (batch + 1) * VALUES, 1 << batch);
        counts.put(-1, 30 << batch);
        return counts;
    }

    private static Stored rebuilt(Sample sample) {
        Stored monitor = Batches.monitor(sample.kind(), Samples.SEED);
        for (int batch = 0; batch < 3; batch++) {
            monitor = Batches.appendSketched(monitor, counts(batch));
        }
        return monitor;
    }

    private static Bytes read(String name) throws IOException {
        return Bytes.of(Files.readAllBytes(Path.of("src/test/resources/samples/v3", name + ".bin")));
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aStoredMonitorTakesItsStoredBatchAsTodaysWould(Sample sample) throws IOException {
        Bytes monitor = read("monitor-" + sample.name());
        Bytes batch = read("batch-" + sample.name());
        assertThat(List.of(Envelope.version(monitor), Envelope.version(batch))).containsOnly(3);
        Stored appended = Stored.read(Stored.append(monitor, batch));
        assertThat(appended.estimate())
                .isEqualTo(Batches.appendSketched(rebuilt(sample), counts(3)).estimate());
        assertThat(appended.estimate().value()).isCloseTo(PINNED.get(sample.name()), withinPercentage(1e-7));
        if (sample.name().equals("hitters")) {
            assertThat(HeavyPromise.byValue(appended.heavyHitters(ValueType.BIGINT)))
                    .containsOnlyKeys(-1L)
                    .hasEntrySatisfying(-1L, count -> assertThat(count).isCloseTo(450, within(55L)));
        }
    }

    @Test
    void aStoredBatchOfExactCountsIsTaken() throws IOException {
        StoredSketch monitor = Monitors.appendBatch(
                StoredSketch.fromBytes(read("monitor-empty").copy()),
                StoredSketch.fromBytes(read("batch-exact").copy()));
        assertThat(monitor.heavyHitters(Values.VARCHAR))
                .containsExactly(entry("a rather long value", 5L), entry("a", 3L));
    }

    @ParameterizedTest
    @MethodSource("samples")
    @Tag("long")
    void aMutatedMonitorOrBatchIsRefusedOrHarmless(Sample sample) throws IOException {
        Bytes monitor = read("monitor-" + sample.name());
        SplittableRandom random = new SplittableRandom(1);
        int refused = 0;
        for (int trial = 0; trial < 100; trial++) {
            byte[] mutated = (trial % 2 == 0 ? monitor : read("batch-" + sample.name())).copy();
            mutated[random.nextInt(5, trial % 4 < 2 ? 90 : mutated.length)] = (byte) random.nextInt();
            try {
                Exercise.everything(Exercise.withChecksum(mutated));
                Exercise.everything(Stored.append(monitor, Bytes.of(mutated)).copy());
            } catch (SketchException e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(50, 99);
    }
}
