package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jol.info.GraphLayout;

class HeapBytesTest {
    static Stream<Kind> kinds() {
        return Stream.concat(
                Stream.of("0", "0.2", "1.5", "2", "entropy")
                        .map(Measured::parse)
                        .flatMap(measured -> Stream.of(measured.plain(0.2), measured.sliding(0.2, 150_000))),
                Stream.of(
                        Measured.moment(0).weighted(0.1),
                        Measured.moment(3).plain(0.2, 1000),
                        new HeavyHitterKind(0.2)));
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void reportedMemoryIsWithinAFifthOfTheHeap(Kind kind) {
        Spec spec = Feeder.spec(kind, 1);
        for (int rows : new int[] {1, 30, 1000, 200_000}) {
            // What two summaries share belongs to neither.
            Summary[] twins = Stream.generate(() -> new Feeder(spec))
                    .limit(2)
                    .map(feeder -> {
                        for (int row = 0; row < rows; row++) {
                            if (kind instanceof SlidingKind) {
                                feeder.addAt(row, row);
                            } else {
                                feeder.add(row, 1);
                            }
                        }
                        return feeder.summary();
                    })
                    .toArray(Summary[]::new);
            long real = GraphLayout.parseInstance(twins[0], twins[1]).totalSize()
                    - GraphLayout.parseInstance(twins[0]).totalSize();
            assertThat(twins[1].heapBytes()).as("%s rows", rows).isCloseTo(real, withinPercentage(20));
        }
    }
}
