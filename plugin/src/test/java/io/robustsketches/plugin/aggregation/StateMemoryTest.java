package io.robustsketches.plugin.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.airlift.slice.Slices;
import io.robustsketches.plugin.QueryThread;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Overload;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import io.trino.spi.type.TypeUtils;
import io.trino.spi.type.VarbinaryType;
import io.trino.spi.type.VarcharType;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openjdk.jol.info.GraphLayout;

@ExtendWith(QueryThread.class)
class StateMemoryTest {
    private static SummaryState state(
            String function, Argument constant, double value, Type type, int groups, int rows) {
        int overload = IntStream.range(0, Overload.ALL.size())
                .filter(index -> Overload.ALL.get(index).aggregate().name().equals(function))
                .findFirst()
                .orElseThrow();
        BlockBuilder values = type.createBlockBuilder(null, rows);
        for (int row = 0; row < rows; row++) {
            // Every tenth row is one of 200 heavy values.
            long item = groups == 1 && row % 10 == 0 ? -row % 2000 : row;
            if (type == BigintType.BIGINT) {
                type.writeLong(values, item);
            } else {
                type.writeSlice(values, Slices.utf8Slice("x".repeat(1000) + item));
            }
        }
        ValueBlock block = values.buildValueBlock();
        SummaryState state = new SummaryState.Factory().createGroupedState();
        state.ensureCapacity(groups);
        state.setConstant(
                constant.ordinal(),
                TypeUtils.writeNativeValue(DoubleType.DOUBLE, value).getUnderlyingValueBlock(),
                0);
        state.bind(overload, type);
        for (int row = 0; row < rows; row++) {
            state.setGroupId(row % groups);
            state.add(block, row);
            if (row % 1024 == 0) {
                state.getEstimatedSize();
            }
        }

        return state;
    }

    private static long assertReported(Supplier<SummaryState> states) {
        SummaryState one = states.get();
        SummaryState other = states.get();
        // Only the groups are walked: from a Trino type, JOL would reach the whole server.
        // What two states share, such as the tables of variates, belongs to neither.
        long real = GraphLayout.parseInstance(one.groups(), other.groups()).totalSize()
                - GraphLayout.parseInstance(one.groups()).totalSize();
        assertThat(other.groups().heapBytes()).isCloseTo(real, withinPercentage(20));
        assertThat(other.getEstimatedSize()).isGreaterThan(other.groups().heapBytes());
        return real;
    }

    @Test
    @Tag("long")
    void aOneRowGroupTakesUnder25BytesAndTravelsIn16() {
        assertThat(assertReported(() -> state("robust_fp", Argument.P, 2, BigintType.BIGINT, 50_000, 50_000)) / 50_000)
                .isLessThan(25);
        BlockBuilder out = VarbinaryType.VARBINARY.createBlockBuilder(null, 1);
        new SummaryState.Serializer().serialize(state("robust_fp", Argument.P, 2, BigintType.BIGINT, 1, 1), out);
        assertThat(VarbinaryType.VARBINARY.getSlice(out.build(), 0).length()).isBetween(9, 16);
    }

    @ParameterizedTest
    @CsvSource({"5000,50000", "5000,500000", "20,400000"})
    @Tag("long")
    void manyGroupsAreReportedInFull(int groups, int rows) {
        assertReported(() -> state("robust_fp", Argument.P, 2, BigintType.BIGINT, groups, rows));
        assertReported(() -> state("l2_heavy_hitters", Argument.THRESHOLD, 0.3, BigintType.BIGINT, groups, rows));
    }

    @ParameterizedTest
    @CsvSource({"2000,4000", "1,50000"})
    @Tag("long")
    void theBytesOfLongValuesAreReported(int groups, int rows) {
        assertReported(() -> state("l2_heavy_hitters", Argument.THRESHOLD, 0.15, VarcharType.VARCHAR, groups, rows));
    }

    /** Groups of equal size leave the log, and later exact counts, all on the same page. */
    @ParameterizedTest
    @CsvSource({"100000,2000000", "300,3000000"})
    void noPageOutgrowsWhatWasReportedBeforeIt(int groups, int rows) {
        SummaryState state = state("robust_fp", Argument.P, 2, BigintType.BIGINT, groups, 1);
        ValueBlock values = new LongArrayBlock(
                rows, Optional.empty(), LongStream.range(0, rows).toArray());
        long reported = state.getEstimatedSize();
        for (int row = 0; row < rows; row++) {
            state.setGroupId(row % groups);
            state.add(values, row);
            if (row % 8192 == 0) {
                assertThat(state.groups().heapBytes()).isLessThan(reported + reported / 4 + 500_000);
                reported = state.getEstimatedSize();
            }
        }
        BlockBuilder out = DoubleType.DOUBLE.createBlockBuilder(null, groups);
        for (int group = 0; group < groups; group++) {
            state.setGroupId(group);
            state.output(0, out);
        }
        assertThat(state.groups().heapBytes()).isLessThan(reported + 500_000);
        assertThat(DoubleType.DOUBLE.getDouble(out.build(), groups - 1))
                .isCloseTo((double) rows / groups, withinPercentage(10));
    }
}
