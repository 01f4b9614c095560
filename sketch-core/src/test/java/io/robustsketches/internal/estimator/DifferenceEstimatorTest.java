package io.robustsketches.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("long")
class DifferenceEstimatorTest {
    private static final int ITEMS = 4096;
    private static final int SEEDS = 1200;

    /** The piece brings new values, as many as make up gamma of the statistic. */
    private static double[] errors(Measured measured, boolean deletions, int width, double gamma) {
        Statistic statistic = measured.statistic(0.1, deletions, ITEMS);
        int added = (int) (gamma * ITEMS);
        double truth = measured.isEntropy() ? Math.log(1 + gamma) / Math.log(2) : added;
        return Tally.overSeeds(SEEDS, seed -> {
            SplittableRandom fingerprints = new SplittableRandom(seed);
            Sketch sketch = statistic.create(width, seed);
            fingerprints.longs(ITEMS).forEach(fingerprint -> sketch.add(fingerprint, 1));
            double before = sketch.estimate();
            fingerprints.longs(added).forEach(fingerprint -> sketch.add(fingerprint, 1));
            return (sketch.estimate() - before - truth) / statistic.scale(ITEMS);
        });
    }

    @ParameterizedTest
    @CsvSource({"0,false", "0,true", "0.25,false", "0.5,false", "1,true", "1.5,false", "2,false", "entropy,false"})
    void isUnbiasedWithVarianceProportionalToGammaOverWidth(String name, boolean deletions) {
        Measured measured = Measured.parse(name);
        List<Double> constants = new ArrayList<>();
        for (int width : new int[] {128, 512}) {
            for (double gamma : new double[] {1.0 / 64, 1.0 / 16, 1.0 / 4}) {
                constants.add(unbiasedVariance(errors(measured, deletions, width, gamma)) * width / gamma);
            }
        }
        // Gamma over width spans a factor of 64. The paper's gamma^(2/p) would spread these by 2.5 to 10^8.
        assertThat(Collections.max(constants) / Collections.min(constants))
                .as("%s", constants)
                .isLessThan(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 4, 5})
    void aboveTwoItIsUnbiasedWithVarianceProportionalToGamma(int p) {
        List<Double> constants = new ArrayList<>();
        for (double gamma : new double[] {1.0 / 256, 1.0 / 64, 1.0 / 16}) {
            constants.add(unbiasedVariance(errors(Measured.moment(p), false, 4096, gamma)) / gamma);
        }
        assertThat(Collections.max(constants) / Collections.min(constants))
                .as("%s", constants)
                .isLessThan(2);
    }

    private static double unbiasedVariance(double[] errors) {
        double variance = Tally.variance(errors);
        assertThat(Tally.mean(errors)).isCloseTo(0, within(4 * Math.sqrt(variance / errors.length)));
        return variance;
    }

    @Test
    void aWidenedSketchStaysUnbiasedWhenItsValuesReturn() {
        double[] errors = Tally.overSeeds(SEEDS, seed -> {
            long[] fingerprints = new SplittableRandom(seed).longs(500).toArray();
            Sketch sketch = SecondMoment.INSTANCE.create(256, seed);
            for (int pass = 0; pass < 3; pass++) {
                double before = sketch.mass();
                sketch.widen();
                assertThat(sketch.mass()).isEqualTo(before);
                Arrays.stream(fingerprints).forEach(fingerprint -> sketch.add(fingerprint, 1));
            }
            return sketch.estimate() / (500 * 9) - 1;
        });
        assertThat(unbiasedVariance(errors)).isLessThan(0.9 / 512);
    }

    @ParameterizedTest
    @CsvSource({"0,false", "0,true", "1.5,false", "2,false", "3,false", "entropy,false"})
    void aWideSketchFoldsIntoTheNarrowOne(String name, boolean deletions) {
        Measured measured = Measured.parse(name);
        Statistic statistic = measured.statistic(0.1, deletions, 1);
        Sketch wide = statistic.create(7 * 50, 1);
        Sketch narrow = statistic.create(50, 1);
        Sketch folded = statistic.create(50, 1);
        new SplittableRandom(1).longs(5000).forEach(fingerprint -> {
            wide.add(fingerprint, 3);
            narrow.add(fingerprint, 3);
        });
        folded.merge(wide);
        assertThat(folded.estimate()).isEqualTo(narrow.estimate()).isNotZero();
    }
}
