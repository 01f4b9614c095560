package io.robustsketches.internal.robust;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.LossyCounts;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Order;
import io.robustsketches.testing.Tally;
import io.robustsketches.testing.Truth;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InsertionFrameworkTest {
    /** The worst error at any row. The framework takes over early, so that nearly all rows are in sketch mode. */
    private static double worstError(Measured measured, double epsilon, int[] items, long seed, boolean withHistory) {
        Spec spec = Feeder.spec(measured.plain(epsilon, items.length), seed);
        Statistic statistic = measured.measure(epsilon, items.length).statistic();
        InsertionPlan plan = withHistory
                ? InsertionPlan.forFrames(statistic, epsilon, 1 << 29)
                : InsertionPlan.forMonitors(statistic, epsilon, 1 << 26);
        RobustEstimate estimate = new RobustEstimate(statistic);
        Truth truth = new Truth(measured, 2 * items.length);
        int[] rows = {0};
        double worst = 0;
        for (int item : items) {
            rows[0]++;
            estimate.add(spec.key().fingerprint(item), 1);
            truth.add(item, 1);
            if (rows[0] == 100 && withHistory) {
                estimate.startFramework(
                        plan,
                        spec.key(),
                        visitor -> Arrays.stream(items, 0, rows[0])
                                .forEach(earlier -> visitor.visit(spec.key().fingerprint(earlier), 1)));
            } else if (rows[0] == 100) {
                estimate.startFramework(plan, spec.key());
            }
            worst = Math.max(worst, truth.error(estimate.value()));
        }
        assertThat(estimate.isExact()).isFalse();
        return worst;
    }

    @ParameterizedTest
    @CsvSource({
        "0,0.1,200000,8,false", "0.25,0.25,40000,4,false", "0.5,0.25,40000,4,false", "1,0.1,10000,1,false",
        "1.5,0.25,40000,4,false", "2,0.1,200000,4,false", "entropy,0.5,40000,4,false", "3,0.4,20000,2,false",
        "0,0.1,200000,4,true", "1.5,0.2,50000,4,true", "2,0.1,200000,4,true", "entropy,0.25,30000,2,true",
        "4,0.5,10000,2,true"
    })
    @Tag("long")
    void everyRowIsWithinEpsilon(String name, double epsilon, int rows, int seeds, boolean withHistory) {
        double[] errors = Stream.of(Order.values())
                .map(order -> Tally.overSeeds(
                        seeds,
                        seed -> worstError(Measured.parse(name), epsilon, order.items(rows, seed), seed, withHistory)))
                .flatMapToDouble(Arrays::stream)
                .toArray();
        Tally.assertWithin(errors, epsilon, 0.05);
        assertThat(Arrays.stream(errors).max().orElseThrow()).isLessThan(1.3 * epsilon);
    }

    @Test
    @Tag("long")
    void heavyHittersKeepTheirPromiseAsTheStreamGrows() {
        for (Order order : Order.values()) {
            int[] items = order.items(100_000, 1);
            Spec spec = Feeder.spec(new HeavyHitterMonitorKind(0.1), order.ordinal());
            RobustEstimate secondMoment =
                    new RobustEstimate(Feeder.plan(spec.kind()).statistic());
            RobustHeavyHitters hitters = new RobustHeavyHitters(0.1, secondMoment, new LossyCounts());
            long[] counts = new long[2 * items.length];
            TreeSet<Long> largest = new TreeSet<>();
            double squares = 0;
            for (int row = 0; row < items.length; row++) {
                long item = items[row];
                largest.remove(counts[items[row]] << 32 | item);
                squares += 2 * counts[items[row]]++ + 1;
                largest.add(counts[items[row]] << 32 | item);
                secondMoment.add(spec.key().fingerprint(item), 1);
                hitters.counts().add(spec.key().fingerprint(item), Words.toBytes(item), 0, Long.BYTES, 1);
                hitters.forgetIfGrown();
                if (row == 100) {
                    secondMoment.startFramework(Feeder.plan(spec.kind()), spec.key());
                }
                double cutoff = 0.1 * Math.sqrt(squares);
                Map<Long, Long> reported = HeavyPromise.byValue(hitters.published());
                assertThat(largest.tailSet((long) Math.ceil(cutoff) << 32).stream()
                                        .allMatch(heavy -> reported.containsKey(heavy & 0xffffffffL))
                                && reported.entrySet().stream().allMatch(entry -> {
                                    long count = counts[entry.getKey().intValue()];
                                    return count >= cutoff / 2 && Math.abs(entry.getValue() - count) <= cutoff / 4;
                                }))
                        .as("row %s of %s", row, order)
                        .isTrue();
            }
            assertThat(hitters.counts().size()).isLessThan(order == Order.LOOP ? 2501 : largest.size() / 2);
        }
    }

    /** Lossy counting at its allowance holds 6.7 × √rows / threshold. Spent too early, the allowance leaves many times that. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 0.3})
    @Tag("long")
    void countsOfFreshValuesGrowAsTheRootOfTheRows(double threshold) {
        Key key = Key.fromSeed(1);
        RobustPlan plan = RobustHeavyHitters.monitorPlan();
        RobustEstimate secondMoment = new RobustEstimate(plan.statistic());
        secondMoment.startFramework(plan, key);
        RobustHeavyHitters hitters = new RobustHeavyHitters(threshold, secondMoment, new LossyCounts());
        double most = 0;
        for (long row = 1; row <= 1_000_000; row++) {
            secondMoment.add(key.fingerprint(row), 1);
            hitters.counts().add(key.fingerprint(row), Words.toBytes(row), 0, Long.BYTES, 1);
            hitters.forgetIfGrown();
            most = row < 20_000 ? 0 : Math.max(most, hitters.counts().size() * threshold / Math.sqrt(row));
        }
        assertThat(most).isLessThan(7);
    }
}
