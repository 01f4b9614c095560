package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A summary that holds rows back for speed must end up as one that does not. */
class BuffersTest {
    /** One value in ten is hot, so that its bucket is moved often. */
    private static Summary summary(Kind kind, boolean weighted, boolean buffered) {
        Feeder feeder = new Feeder(kind, 1);
        if (buffered) {
            feeder.summary().allowBuffers();
        }
        for (long row = 0; row < 200_001; row++) {
            long value = row % 10 == 0 ? -1 : row;
            if (weighted) {
                feeder.add(value, 1L << row % 12);
            } else {
                feeder.add(value);
            }
        }
        Summary summary = feeder.summary();
        assertThat(summary.needsFinishing()).as("holds rows back").isEqualTo(buffered);
        summary.finish();
        assertThat(summary.isExact()).isFalse();
        return summary;
    }

    @ParameterizedTest
    @CsvSource({"entropy,false", "entropy,true", "1.5,false", "1.9,false"})
    void accumulatedRowsGiveTheSameBytes(String name, boolean weighted) {
        Kind kind = Measured.parse(name).plain(0.2);
        assertThat(summary(kind, weighted, true).toBytes())
                .isEqualTo(summary(kind, weighted, false).toBytes());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void waitingRowsGiveTheSameCounts(boolean weighted) {
        Kind kind = new HeavyHitterKind(0.2);
        assertThat(HeavyPromise.byValue(summary(kind, weighted, true).heavyHitters(ValueType.BIGINT)))
                .containsOnlyKeys(-1L)
                .isEqualTo(HeavyPromise.byValue(summary(kind, weighted, false).heavyHitters(ValueType.BIGINT)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"entropy", "1.5"})
    void anAccumulatorIsForeseenBeforeItIsMade(String name) {
        Feeder feeder = new Feeder(Measured.parse(name).plain(0.05), 1);
        Summary summary = feeder.summary();
        summary.allowBuffers();
        long value = 0;
        while (value < 100_000) {
            feeder.add(value++);
        }
        assertThat(feeder.summary().isExact()).isFalse();
        assertThat(summary.needsFinishing()).isFalse();
        while (!summary.needsFinishing()) {
            long foreseen = summary.heapBytes() + summary.growthBytes();
            for (int row = 0; row < RowBatch.PAGE_ROWS; row++) {
                feeder.add(value++);
            }
            assertThat(feeder.summary().heapBytes()).as("after %d rows", value).isLessThanOrEqualTo(foreseen);
        }
    }
}
