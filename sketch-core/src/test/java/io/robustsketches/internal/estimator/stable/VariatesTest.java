package io.robustsketches.internal.estimator.stable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Gamma;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VariatesTest {
    /** The mean over the whole table, each cell by its probability, down to the second level of the tail. */
    private static double mean(Variates variates, DoubleUnaryOperator function) {
        return IntStream.range(0, 1 << 22)
                .mapToDouble(draw -> function.applyAsDouble(variates.draw(draw, draw)))
                .average()
                .orElseThrow();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 0.5, 0.99, 1, 1.01, 1.5, 1.9, 1.999})
    @Tag("long")
    void symmetricVariatesHaveTheStableCharacteristicFunction(double p) {
        Variates variates = Variates.symmetric(p);
        double power = p / 5;
        double moment = 2 / Math.PI * Gamma.value(0.8) * Gamma.value(power) * Math.sin(Math.PI * power / 2);
        assertThat(mean(variates, value -> Math.pow(Math.abs(value) / Variates.scale(p), power)))
                .isCloseTo(moment, withinPercentage(0.1));
        // 1 - E cos(tX) = 1 - exp(-t^p). At t^p = 0.001 it is the tail that a bucket of a thousand values depends on.
        double frequency = Math.pow(0.001, 1 / p) / Variates.scale(p);
        assertThat(mean(variates, value -> 1 - Math.cos(frequency * value))).isCloseTo(0.001, withinPercentage(6));
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.01, 0.1, 0.5, 1})
    void skewedVariatesHaveTheStableLaplaceTransform(double t) {
        assertThat(mean(Variates.skewed(), value -> Math.exp(t * value / Variates.SKEWED_SCALE)))
                .isCloseTo(Math.pow(t, t), withinPercentage(0.15));
    }
}
