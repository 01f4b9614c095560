package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GroupedSummariesTest {
    private static final int GROUPS = 5000;
    private static final Spec SPEC = Feeder.spec(Measured.moment(2).plain(0.05), 1);

    private final GroupedSummaries groups = new GroupedSummaries(Spec::checkMergeable);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void partialStatesThatAreTakenForFreeAllocateNothingAndAllCount(boolean someWeighted) {
        groups.ensureCapacity(GROUPS);
        SplittableRandom random = new SplittableRandom(1);
        long[][] counts = new long[GROUPS][50];
        int partials = 200_000;
        int free = 0;
        for (int partial = 0; partial < partials; partial++) {
            int group = random.nextInt(GROUPS);
            long[] values = random.longs(random.nextInt(1, 4), 1, 50).toArray();
            long[] weights = someWeighted && partial % 100 == 0 ? values : null;
            Run run = new Run(values, weights, 0, values.length);
            for (int row = 0; row < values.length; row++) {
                counts[group][(int) values[row]] += run.weight(row);
            }
            long before = groups.heapBytes();
            if (groups.addIfFree(group, SPEC, partial(run))) {
                assertThat(groups.heapBytes()).isEqualTo(before);
                free++;
            } else {
                groups.add(group, SPEC, run);
            }
            if (partial % 1000 == 0) {
                groups.report();
            }
        }
        assertThat(free).isGreaterThan(partials * 9 / 10);
        for (int group = 0; group < GROUPS; group++) {
            assertThat(secondMoment(group))
                    .isEqualTo(Arrays.stream(counts[group]).map(n -> n * n).sum());
        }
    }

    @Test
    void rowsOfAnotherSpecOrAfterAReadAreNotTakenForFree() {
        groups.ensureCapacity(GROUPS);
        Run row = new Run(new long[] {7}, null, 0, 1);
        for (int added = 0; added < 100; added++) {
            groups.add(0, SPEC, row);
        }
        assertThat(groups.addIfFree(0, SPEC, partial(row))).isTrue();
        assertThat(groups.addIfFree(1, Feeder.spec(SPEC.kind(), 2), partial(row)))
                .isFalse();
        assertThat(secondMoment(0)).isEqualTo(101 * 101);
        assertThat(groups.addIfFree(0, SPEC, partial(row))).isFalse();
    }

    private double secondMoment(int group) {
        groups.finish(group);
        return groups.read(group, summary -> summary.estimate().value());
    }

    private static ByteReader partial(Run run) {
        ByteWriter out = ByteWriter.unlimited();
        PartialStates.write(out, run);
        return new ByteReader(out.buffer(), 0, out.size());
    }
}
