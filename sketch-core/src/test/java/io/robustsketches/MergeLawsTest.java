package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.stored.StateParser;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MergeLawsTest {
    static Stream<Samples.Sample> samples() {
        return Samples.samples().filter(sample -> !sample.isMonitor());
    }

    /** From a few values to more than the exact table holds. */
    private static StoredSketch randomSketch(Samples.Sample sample, SplittableRandom random) {
        int from = random.nextInt(sample.sketchedValues());
        int size = 1 + (int) (sample.sketchedValues() * Math.pow(random.nextDouble(), 4));
        return StoredSketch.fromBytes(Samples.extend(sample, Samples.extend(sample, null, 5, 6), from, from + size)
                .toBytes());
    }

    @ParameterizedTest
    @MethodSource("samples")
    void mergingIsCommutativeAndAssociativeAndRoundTripsLoseNothing(Samples.Sample sample) {
        SplittableRandom random = new SplittableRandom(1);
        // Blocks depend on the order of merges, so sliding answers agree only as far as both are near the truth.
        double percent = sample.isSliding() && sample.measured().p() > 0 ? 100 * Samples.EPSILON : 1e-9;
        for (int trial = 0; trial < 12; trial++) {
            StoredSketch first = randomSketch(sample, random);
            StoredSketch second = randomSketch(sample, random);
            StoredSketch third = randomSketch(sample, random);
            byte[] before = first.toBytes();
            StoredSketch union = first.merge(second).merge(third);
            assertThat(third.merge(second).merge(first).estimate())
                    .isCloseTo(union.estimate(), withinPercentage(percent));
            assertThat(first.merge(second.merge(third)).estimate())
                    .isCloseTo(union.estimate(), withinPercentage(percent));
            assertThat(first.toBytes()).isEqualTo(before);

            State state = StateParser.read(union.toBytes());
            byte[] written = state.toBytes();
            assertThat(state.estimate().value()).isEqualTo(union.estimate());
            if (sample.isHeavyHitters()) {
                assertThat(state.heavyHitters(ValueType.BIGINT)).isNotEmpty();
            }
            assertThat(state.toBytes()).as("after reading").isEqualTo(written);
            assertThat(StateParser.read(written).estimate().value())
                    .isCloseTo(union.estimate(), withinPercentage(percent));
        }
    }

    @Test
    void onlyLikeSketchesMergeAndNoErrorShowsTheKey() {
        long seed = 123_456_789_012L;
        StoredSketch sketch =
                SketchBuilder.fp(Values.BIGINT, 0, 0.1, seed).add(1L).build();
        Map.of(
                        "in p", SketchBuilder.fp(Values.BIGINT, 2, 0.1, seed),
                        "in epsilon", SketchBuilder.fp(Values.BIGINT, 0, 0.2, seed),
                        "in seed", SketchBuilder.fp(Values.BIGINT, 0, 0.1, seed + 1),
                        "in value type", SketchBuilder.fp(Values.VARCHAR, 0, 0.1, seed),
                        "in kind", SketchBuilder.entropy(Values.BIGINT, 0.1, seed),
                        "fp_sketch_weighted", SketchBuilder.fpWeighted(Values.BIGINT, 0, 0.1, seed),
                        "sliding_fp_sketch", SketchBuilder.slidingFp(Values.BIGINT, 0, 10, 0.1, seed))
                .forEach((message, other) -> assertThatThrownBy(() -> sketch.merge(other.build()))
                        .isInstanceOf(SketchException.class)
                        .hasMessageContaining(message)
                        .message()
                        .doesNotContainPattern("[0-9a-f]{9}"));
        assertThat(sketch.describe()).doesNotContainPattern("[0-9a-f]{9}");
        assertThatThrownBy(() -> sketch.merge(Monitors.fp(0, 0.1))).hasMessageContaining("Monitors do not merge");
    }
}
