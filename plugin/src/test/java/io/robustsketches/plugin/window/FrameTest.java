package io.robustsketches.plugin.window;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.plugin.QueryThread;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.testing.Measured;
import io.trino.operator.PagesIndex;
import io.trino.operator.window.MappedWindowIndex;
import io.trino.operator.window.PagesWindowIndex;
import io.trino.spi.Page;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.RunLengthEncodedBlock;
import io.trino.spi.function.WindowIndex;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls the accumulator as a Trino with {@code EXCLUDE} frames does: it removes rows from the middle, and leaves gaps. */
@ExtendWith(QueryThread.class)
class FrameTest {
    /** Row i has value i % values, at position i. */
    private record Partition(Frame frame, WindowIndex index) {
        static Partition of(String function, int rows, int items, Object... arguments) {
            int overload = IntStream.range(0, Overload.ALL.size())
                    .filter(number ->
                            Overload.ALL.get(number).aggregate().name().equals(function)
                                    && Overload.ALL.get(number).arguments().size() == arguments.length)
                    .findFirst()
                    .orElseThrow();
            List<Type> types = new ArrayList<>(List.of(BigintType.BIGINT));
            List<Block> columns = new ArrayList<>(List.of(column(rows, row -> row % items)));
            for (Object argument : arguments) {
                types.add(argument instanceof Double ? DoubleType.DOUBLE : BigintType.BIGINT);
                columns.add(
                        argument.equals("position")
                                ? column(rows, row -> row)
                                : RunLengthEncodedBlock.create(types.getLast(), argument, rows));
            }
            PagesIndex pages = new PagesIndex.TestingFactory(false).newPagesIndex(types, rows);
            pages.addPage(new Page(columns.toArray(Block[]::new)));
            MappedWindowIndex index = new MappedWindowIndex(
                    IntStream.range(0, types.size()).boxed().toList());
            index.setDelegate(new PagesWindowIndex(pages, 0, rows));
            return new Partition(new Frame(overload), index);
        }

        private static Block column(int rows, IntToLongFunction value) {
            return new LongArrayBlock(
                    rows,
                    Optional.empty(),
                    IntStream.range(0, rows).mapToLong(value).toArray());
        }

        double add(int start, int end) {
            frame.addInput(index, start, end);
            return answer();
        }

        double remove(int start, int end) {
            assertThat(frame.removeInput(index, start, end)).isTrue();
            return answer();
        }

        private double answer() {
            BlockBuilder out = DoubleType.DOUBLE.createBlockBuilder(null, 1);
            frame.output(out);
            return DoubleType.DOUBLE.getDouble(out.build(), 0);
        }
    }

    @Test
    void aRowLeavesFromTheMiddleOfAFrameThatRunsTheFramework() {
        Partition partition = Partition.of("robust_fp", 400_000, 400_000, 2.0, 0.2, 1L);
        partition.add(0, 299_999);
        assertThat(partition.add(300_000, 399_999)).isGreaterThan(400_000);
        assertThat(partition.remove(10, 10)).isEqualTo(399_999);
        assertThat(partition.add(10, 10)).isEqualTo(400_000);
    }

    @Test
    void aGapKeepsItsRowsOutOfTheFramework() {
        Partition partition = Partition.of("robust_fp", 900_000, 900_000, 2.0, 0.2, 1L);
        partition.add(0, 299_999);
        assertThat(partition.add(300_000, 399_999)).isGreaterThan(400_000);
        assertThat(partition.add(800_000, 899_999)).isEqualTo(500_000);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anyRangesComeAndGo(boolean sliding) {
        int rows = 60;
        for (int seed = 0; seed < 300; seed++) {
            Partition partition = sliding
                    ? Partition.of("sliding_fp", rows, 7, "position", 2.0, 20L)
                    : Partition.of("robust_fp", rows, 7, 2.0);
            SplittableRandom random = new SplittableRandom(seed);
            BitSet frame = new BitSet();
            for (int step = 0; step < 30; step++) {
                int start = random.nextBoolean() ? random.nextInt(rows) : Math.min(rows - 1, frame.length());
                boolean present = frame.get(start);
                int end = start;
                while (end + 1 < rows && frame.get(end + 1) == present && random.nextInt(6) > 0) {
                    end++;
                }
                frame.flip(start, end + 1);
                int[] items = frame.stream()
                        .filter(row -> !sliding || row >= frame.length() - 20)
                        .map(row -> row % 7)
                        .toArray();
                assertThat(present ? partition.remove(start, end) : partition.add(start, end))
                        .as("seed %s, rows %s", seed, frame)
                        .isEqualTo(Measured.moment(2).exact(items, 0, items.length));
            }
        }
    }

    /** These sketches are so noisy on distinct values that they can read below zero. */
    @Test
    @Tag("long")
    void aNoisyHighMomentFallsBackOnExactCounts() {
        for (int query = 0; query < 12; query++) {
            QueryThread.startQuery(query);
            Partition partition = Partition.of("robust_fp", 1_000_000, 1_000_000, 8.0, 0.5);
            double worst = 0;
            for (int row = 0; row < 1_000_000; row += 10) {
                worst = Math.max(worst, Math.abs(partition.add(row, row + 9) / (row + 10) - 1));
            }
            assertThat(worst).isLessThan(0.5);
        }
    }
}
