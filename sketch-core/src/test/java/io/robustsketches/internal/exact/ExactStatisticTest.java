package io.robustsketches.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.estimator.high.HighMoment;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ExactStatisticTest {
    @Test
    void followsAMapThroughInsertionsAndRemovals() {
        SplittableRandom random = new SplittableRandom(1);
        long[] fingerprints = random.longs(700).toArray();
        Truth truth = new Truth(Measured.moment(1.5), fingerprints.length);
        ExactStatistic counts = new ExactStatistic(new MomentMeasure(1.5, 0.1, false).statistic());
        for (int row = 0; row < 100_000; row++) {
            int item = random.nextInt(fingerprints.length);
            long weight = random.nextBoolean() ? 1 : -truth.counts()[item];
            truth.add(item, weight);
            counts.add(fingerprints[item], weight);
        }
        assertThat(counts.value()).isCloseTo(Measured.moment(1.5).exact(truth.counts()), withinPercentage(1e-10));
        assertThat(counts.table().size())
                .isEqualTo(Arrays.stream(truth.counts())
                        .filter(count -> count != 0)
                        .count());
    }

    @Test
    void aHugeCountLeavesNoTrace() {
        ExactStatistic counts = new ExactStatistic(HighMoment.of(8, 1));
        counts.add(7, 1L << 61);
        counts.add(8, 3_000_000_001L);
        counts.add(9, 3);
        counts.add(7, -(1L << 61));
        counts.add(8, -3_000_000_001L);
        assertThat(counts.value()).isEqualTo(6561);
    }

    @Test
    void theRepeatedValuesAmongUncountedRowsHaveTheirWholeCountsAndMostOthersAreLeftOut() {
        long[] rows = LongStream.range(0, 100_000)
                .map(row -> Bits.mix(row % 100 == 0 ? row % 70_000 : row))
                .toArray();
        ValueCounts counts = new ValueCounts();
        counts.add(new Run(rows, null, 0, rows.length), rows.length);
        CountTable all = counts.counted(rows.length);
        CountTable repeated = counts.repeatedValues();

        all.forEach((fingerprint, count) -> {
            if (count > 1 || repeated.contains(fingerprint)) {
                assertThat(repeated.get(fingerprint)).isEqualTo(count);
            }
        });
        assertThat(all.size()).isEqualTo(99_700);
        assertThat(repeated.size()).isBetween(300, 15_000);
    }
}
