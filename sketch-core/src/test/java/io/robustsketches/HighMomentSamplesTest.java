package io.robustsketches;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Samples for p = 3 in the stages that a query reaches only after millions of rows. To stay small, they were made to
 * leave exact counts early, and are compressed. Each has values 0 to 99 with {@link Samples#count}; a sliding one has
 * value i at position i, and 100,000 more rows of value 5.
 */
class HighMomentSamplesTest {
    private static final int ITEMS = 100;

    @ParameterizedTest
    @CsvSource({
        "v1/monitor-3,sketched,0",
        "v2/monitor-3,sketched,0",
        "v1/sliding-3,listed,100000",
        "v1/sliding-3,sketched,100000"
    })
    void opensAndTakesMoreRows(String name, String stage, long burst) throws IOException {
        State state;
        try (InputStream in =
                new GZIPInputStream(getClass().getResourceAsStream("/samples/" + name + "-" + stage + ".bin.gz"))) {
            state = StateParser.read(in.readAllBytes());
        }
        long[] counts = IntStream.range(0, ITEMS).mapToLong(Samples::count).toArray();
        counts[5] += burst;
        assertThat(state.isExact()).isFalse();
        assertThat(Measured.moment(3).exact(counts))
                .isBetween(state.estimate().lower(), state.estimate().upper());

        // Only if the heavy value meets its old counters does F_3 grow eightfold rather than twofold.
        long heavy = counts[5];
        counts[5] += heavy;
        if (burst == 0) {
            state.as(MonitorState.TYPE)
                    .append(ValueType.BIGINT, 1, batch -> batch.add(Words.toBytes(5), 0, Long.BYTES, heavy));
        } else {
            Feeder feeder = new Feeder(state.spec().kind(), Samples.SEED);
            LongStream.range(0, heavy).forEach(row -> feeder.addAt(5, ITEMS));
            state.asSummary().merge(feeder.summary());
        }
        assertThat(state.estimate().value())
                .isCloseTo(
                        Measured.moment(3).exact(counts),
                        withinPercentage(
                                100 * (double) state.spec().kind().arguments().get("epsilon")));
    }
}
