package io.robustsketches.internal.heavy;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.hash.Bits;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtensionTableTest {
    @ParameterizedTest
    @CsvSource({"1024,9", "1825,8", "29200,7"})
    void listsEveryEndingThatReachesAChosenCounterAndFewOthers(int width, int bits) {
        long multiplier = PrefixCounters.multiplier(3);
        // The first and the last cell, where the sum wraps around, and neighbours, whose lists overlap.
        IntPredicate isChosen = cell -> cell % 200 < 2 || cell == width - 1;
        ExtensionTable table = new ExtensionTable(width, bits, multiplier, isChosen);
        long listedInAll = 0;
        long reachingInAll = 0;
        for (long prefix = 0; prefix < 2000; prefix++) {
            long hash = (Bits.mix(prefix) << bits) * multiplier;
            int cell = Bits.cell(hash, width);
            List<Integer> listed = IntStream.range(table.start(cell), table.start(cell + 1))
                    .mapToObj(table::ending)
                    .toList();
            List<Integer> reaching = IntStream.range(0, 1 << bits)
                    .filter(ending -> isChosen.test(Bits.cell(hash + ending * multiplier, width)))
                    .boxed()
                    .toList();
            assertThat(listed).doesNotHaveDuplicates().containsAll(reaching);
            listedInAll += listed.size();
            reachingInAll += reaching.size();
        }
        assertThat(listedInAll).isBetween(reachingInAll, 2 * reachingInAll);
    }
}
