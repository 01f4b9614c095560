package io.robustsketches.internal.sliding;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowBufferTest {
    /** Pages of one row take the pairwise merges, and long ones the heap. Positions tie, and fingerprints show the order of arrival. */
    @ParameterizedTest
    @ValueSource(ints = {1, 100, 3000})
    void sortingIsStable(int pageRows) {
        SplittableRandom random = new SplittableRandom(pageRows);
        RowBuffer rows = new RowBuffer(1);
        List<Position> positions = new ArrayList<>();
        while (rows.size() < 50_000) {
            long start = random.nextLong(-20_000, 20_000);
            for (int row = 0; row < pageRows; row++) {
                positions.add(new Position(start + row / 4, row % 4 / 2));
                rows.add(
                        rows.size(),
                        positions.getLast().ticks(),
                        positions.getLast().picos());
            }
        }
        rows.sort();
        assertThat(Arrays.copyOf(rows.fingerprints(), rows.size()))
                .isEqualTo(IntStream.range(0, rows.size())
                        .boxed()
                        .sorted(Comparator.comparing(positions::get))
                        .mapToLong(row -> row)
                        .toArray());
        assertThat(IntStream.range(0, rows.size()).mapToObj(rows::position).toList())
                .isEqualTo(positions.stream().sorted().toList());
    }
}
