package io.robustsketches.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.estimator.high.HighMoment;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.SplittableRandom;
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
}
