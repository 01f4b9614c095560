package io.robustsketches.internal.estimator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.internal.estimator.second.CountSketch;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.testing.Measured;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sketches are linear, so scaling every weight must scale the answer, however many cells that pushes past 32 bits. */
class CounterOverflowTest {
    private static byte[] bytes(Sketch sketch) {
        return Envelope.seal(1, () -> "", sketch::write);
    }

    /** Each value's weight comes in so many equal rows. Every thousandth value is a thousand times heavier. */
    private static Sketch sketch(Statistic statistic, int width, long weight, int rows) {
        Sketch sketch = statistic.create(width, 1);
        long[] fingerprints = new SplittableRandom(1).longs(3000).toArray();
        long[] weights = LongStream.range(0, 3000)
                .map(item -> weight / rows * (item % 1000 == 0 ? 1000 : 1))
                .toArray();
        for (int row = 0; row < rows; row++) {
            sketch.addAll(fingerprints, weights, 0, fingerprints.length);
        }
        return sketch;
    }

    @ParameterizedTest
    @CsvSource({
        "2,1024,false",
        "2,1048576,true",
        "2,1073741824,true",
        "1.5,1024,false",
        "1.5,2097152,true",
        "entropy,262144,false",
        "entropy,33554432,true"
    })
    void manySmallRowsOneLargeRowAndMergesLeaveTheSameCells(String name, long weight, boolean widens) {
        Statistic statistic = Measured.parse(name).statistic(0.1, false, 1);
        Sketch atOnce = sketch(statistic, 1000, 2 * weight, 1);
        Sketch merged = sketch(statistic, 1000, weight, 1);
        merged.merge(sketch(statistic, 3000, weight, 1));
        Sketch read = statistic.read(1000, 1, Envelope.open(Bytes.of(bytes(atOnce))));
        assertThat(List.of(sketch(statistic, 1000, 2 * weight, 1024), merged, read))
                .allSatisfy(sketch -> assertThat(bytes(sketch)).isEqualTo(bytes(atOnce)));
        assertThat(atOnce.heapBytes() > 0.9 * statistic.heapBytes(1000)).isEqualTo(widens);
        long[] counts = LongStream.range(0, 3000)
                .map(item -> 2 * weight * (item % 1000 == 0 ? 1000 : 1))
                .toArray();
        assertThat(Measured.parse(name)
                        .error(atOnce.estimate(), Measured.parse(name).exact(counts)))
                .isCloseTo(0, within(0.1));
    }

    @ParameterizedTest
    @CsvSource({"127,1", "-128,1", "128,2", "-129,2", "32767,2", "32768,3", "-8388608,3", "8388608,4", "1000000000,4"})
    void aFrozenSketchTakesTheFewestBytesAndAddsUpLikeTheOriginal(long weight, int bytesEach) {

        Sketch original = SecondMoment.INSTANCE.create(3000, 1);
        long positiveEverywhere = LongStream.iterate(1, value -> value + 1)
                .map(Bits::mix)
                .filter(CounterOverflowTest::hasOnlyPositiveSigns)
                .findFirst()
                .orElseThrow();
        original.add(positiveEverywhere, weight);
        Summand frozen = original.freeze();
        assertThat(frozen.heapBytes() / (3000 * CountSketch.REPETITIONS)).isEqualTo(bytesEach);

        for (int width : new int[] {3000, 1000}) {
            Sketch expected = sketch(SecondMoment.INSTANCE, width, 1, 1);
            Sketch actual = sketch(SecondMoment.INSTANCE, width, 1, 1);
            // So many times that the larger weights take the counters past 32 bits.
            for (int time = 0; time < 300; time++) {
                expected.merge(original);
                frozen.addTo(actual);
            }
            assertThat(bytes(actual)).isEqualTo(bytes(expected));
        }
    }

    private static boolean hasOnlyPositiveSigns(long fingerprint) {
        CountSketch sketch = (CountSketch) SecondMoment.INSTANCE.create(1, 1);
        sketch.add(fingerprint, 1);
        return IntStream.range(0, CountSketch.REPETITIONS).allMatch(index -> sketch.counter(index) > 0);
    }
}
