package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublicApiTest {
    @Test
    void smallSketchesAreExact() {
        StoredSketch first = SketchBuilder.fp(Values.VARCHAR, 2, 0.05, 1)
                .add("a", 3)
                .add("b")
                .build();
        StoredSketch second = SketchBuilder.fp(Values.VARCHAR, 2, 0.05, 1)
                .add("a")
                .add("c", -2)
                .build();
        assertThat(first.bounds()).isEqualTo(new Bounds(10, 10));
        assertThat(first.merge(second).estimate()).isEqualTo(21);
        assertThat(first.difference(second)).isEqualTo(11);
        assertThat(first.joinSize(second)).isEqualTo(3);
    }

    @Test
    void aThousandSketchesMergeWithoutBeingReadOrWrittenAgain() {
        SketchBuilder<Long> builder = SketchBuilder.fp(Values.BIGINT, 2, 0.05, 1);
        LongStream.range(0, 10_000).forEach(builder::add);
        StoredSketch sketch = builder.build();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        StoredSketch union = StoredSketch.mergeAll(Collections.nCopies(1000, sketch));
        assertThat(threads.getCurrentThreadAllocatedBytes() - before)
                .as("of 36 MB for a parse each")
                .isLessThan(1_000_000);
        assertThat(union.estimate()).isCloseTo(1e10, withinPercentage(5));
        assertThat(Stream.generate(() -> sketch)
                        .limit(1000)
                        .reduce(StoredSketch::merge)
                        .orElseThrow()
                        .toBytes())
                .isEqualTo(union.toBytes());
        assertThatThrownBy(() -> StoredSketch.mergeAll(List.of())).hasMessageContaining("no sketches");
    }

    @Test
    void aRefusedRowLosesNothing() {
        SketchBuilder<ByteBuffer> builder = SketchBuilder.heavyHitters(Values.VARBINARY, 0.5, 1);
        ByteBuffer value = ByteBuffer.wrap(new byte[] {1, 2, -1});
        builder.add(value, Long.MAX_VALUE);
        assertThatThrownBy(() -> builder.add(value)).hasMessageContaining("overflow");
        assertThatThrownBy(() -> builder.add(value, -1)).hasMessageContaining("at least 0");
        assertThatThrownBy(() -> builder.addAt(value, 1)).hasMessageContaining("position");
        StoredSketch sketch = builder.build();
        assertThat(sketch.heavyHitters(Values.VARBINARY)).containsExactly(entry(value, Long.MAX_VALUE));
        assertThatThrownBy(() -> sketch.merge(sketch)).hasMessageContaining("overflow");
    }

    @Test
    void slidingSketchesTellNanosecondsApart() {
        Instant start = Instant.parse("1969-12-31T23:59:59.000000500Z");
        StoredSketch sketch = SketchBuilder.slidingFp(Values.BIGINT, 0, Duration.ofSeconds(5), 0.1, 1)
                .addAt(1L, start)
                .addAt(2L, start.plusNanos(1))
                .addAt(3L, start.plusSeconds(2))
                .build();
        assertThat(sketch.estimate()).isEqualTo(3);
        assertThat(sketch.bounds(Duration.ofSeconds(2))).isEqualTo(new Bounds(2, 2));
        assertThatThrownBy(() -> sketch.estimate(Duration.ofSeconds(6))).hasMessageContaining("at most the PT5S");
        assertThatThrownBy(() -> sketch.estimate(2)).hasMessageContaining("an interval");
    }

    @Test
    void monitorsHaveFreshKeysAndRefuseWhatTheyCannotTake() {
        assertThat(Monitors.entropy(0.1).toBytes())
                .isNotEqualTo(Monitors.entropy(0.1).toBytes());
        StoredSketch monitor = Monitors.append(Monitors.fp(2, 0.1), Values.BIGINT, Map.of(1L, 3L));
        assertThat(monitor.estimate()).isEqualTo(9);
        assertThatThrownBy(() -> Monitors.append(monitor, Values.BIGINT, Map.of(1L, -1L)))
                .hasMessageContaining("max_twists");
        assertThatThrownBy(() -> Monitors.append(monitor, Values.VARCHAR, Map.of("a", 1L)))
                .hasMessageContaining("value type");
        assertThat(Monitors.append(Monitors.fp(2, 0.1, 5), Values.BIGINT, Map.of(1L, -2L))
                        .estimate())
                .isEqualTo(4);
    }

    @Test
    void everyMonitorFitsAtEpsilonOneTenth() {
        DoubleStream.of(0, 0.1, 0.5, 1, 1.5, 1.99, 2, 3, 8)
                .forEach(p -> assertThat(Monitors.fp(p, 0.1).estimate()).isZero());
        assertThat(Monitors.heavyHitters(0.01).heavyHitters(Values.VARCHAR)).isEmpty();
    }

    @Test
    void whatCannotBeAPositionIsASketchExceptionAndToStringNeedsNoBytes() {
        SketchBuilder<Long> builder = SketchBuilder.slidingEntropyLocal(Values.BIGINT, Duration.ofDays(2), 0.1, 1);
        assertThatThrownBy(() -> builder.addAt(1L, LocalDate.MAX))
                .isInstanceOf(SketchException.class)
                .hasMessageContaining("292,000 years");
        assertThatThrownBy(() -> builder.addAt(1L, Instant.EPOCH)).isInstanceOf(SketchException.class);
        assertThat(builder.addAt(1L, LocalDate.EPOCH).build())
                .hasToString("sliding_entropy_sketch of bigint {epsilon=0.1, position=timestamp, span=172800000000}");
    }

    @Test
    void smallOverlapsAndTrendsAreExact() {
        Function<String, StoredSketch> set = letters -> {
            SketchBuilder<Long> builder = SketchBuilder.fp(Values.BIGINT, 0, 0.05, 1);
            letters.chars().asLongStream().forEach(builder::add);
            return builder.build();
        };
        assertThat(StoredSketch.overlapAll(
                        List.of(set.apply("abcde"), set.apply("bcdef"), set.apply("abcd")), List.of(set.apply("cx"))))
                .isEqualTo(new SharedValues(2, 2, 2));

        StoredSketch before = SketchBuilder.heavyHitters(Values.VARCHAR, 0.5, 1)
                .add("steady", 300)
                .add("fading", 60)
                .build();
        StoredSketch after = SketchBuilder.heavyHitters(Values.VARCHAR, 0.5, 1)
                .add("steady", 100)
                .add("rising", 20)
                .build();
        assertThat(before.trends(after, Values.VARCHAR))
                .containsExactly(new Trend<>(Optional.of("fading"), 20, 0), new Trend<>(Optional.of("rising"), 0, 20));
    }
}
