package io.robustsketches.internal.summary;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.robustsketches.SketchBuilder;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.ListTrials;
import io.robustsketches.testing.Pairs;
import io.robustsketches.testing.Tally;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A difference of two sketches is sparse, and its values are seldom candidates of either. */
class HeavyChangesTest {
    /** Value i has {@code values / (i + 1)} rows on both days, and on the second also its change. */
    private static Map<Long, Long> changes(double threshold, long seed, int values, long[] changes) {
        long[] before = new long[changes.length];
        Arrays.setAll(before, value -> value < values ? values / (value + 1) : 0);
        long[] after = new long[changes.length];
        Arrays.setAll(after, value -> before[value] + changes[value]);
        Stored earlier = Pairs.of(new HeavyHitterKind(threshold), seed, before);
        assertThat(earlier.state().isExact()).isFalse();
        return HeavyPromise.byValue(
                Stored.heavyChanges(earlier, Pairs.of(new HeavyHitterKind(threshold), seed, after), ValueType.BIGINT));
    }

    /** The values from {@code from} on gain a row each, and the last gains {@code last}. */
    @ParameterizedTest
    @CsvSource({
        "0.2,9000,9000,51,2,20",
        "0.3,5000,5000,12,1,20",
        "0.05,110000,109000,1000,1,2",
        "0.05,110000,109000,400,1,2"
    })
    @Tag("long")
    void manyEqualChangesNearTheCutoffKeepThePromise(
            double threshold, int values, int from, int changed, long last, int seeds) {
        long[] changes = new long[Math.max(values, from + changed)];
        Arrays.fill(changes, from, from + changed, 1);
        changes[from + changed - 1] = last;
        assertThat(Tally.overSeeds(
                        seeds,
                        seed -> HeavyPromise.error(changes(threshold, seed, values, changes), changes, threshold)))
                .containsOnly(0);
    }

    @Test
    void aLongValueBelowTheCutoffDoesNotFailTheCall() {
        SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, 0.2, 1);
        IntStream.range(0, 20_000).forEach(page -> builder.add("/item/number/" + page, 100_000));
        StoredSketch before = builder.build();
        builder.add("short", 500).add("a long and rare value", 85);
        assertThat(before.heavyChanges(builder.build(), Values.VARCHAR)).containsExactly(entry("short", 500L));
    }

    /** A crowd just below the cutoff forms false fingerprints from its counters. With these seeds, one is met first. */
    @ParameterizedTest
    @CsvSource({
        "0.2, '26 × 1', 4",
        "0.2, '26 × 1', 13",
        "0.2, '26 × 1', 58",
        "0.2, '18 × 12 and 2,400 × 1', 1000000119",
        "0.2, '18 × 12 and 2,400 × 1', 1000000126",
        "0.2, '21 × 11 and 2,400 × 1', 0",
        "0.2, '24 × 10 and 2,400 × 1', 32",
        "0.3, '1 × 1,001 and 16 × 791', 13",
        "0.3, '1 × 1,001 and 16 × 791', 140"
    })
    void aFingerprintMadeOfOtherValuesCountersIsNotListed(double threshold, String shape, long seed) {
        assertThat(new ListTrials(threshold).trends())
                .filteredOn(cell -> cell.name().equals(shape))
                .isNotEmpty()
                .allSatisfy(cell ->
                        assertThat(cell.trial().get().applyAsDouble(seed)).isLessThanOrEqualTo(1));
    }
}
