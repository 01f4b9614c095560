package io.robustsketches.internal.robust;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.LossyCounts;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.testing.Attacks;
import io.robustsketches.testing.Batches;
import io.robustsketches.testing.Dashboard;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.HeavyPromise;
import io.robustsketches.testing.Measured;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class AttackTest {
    private static DoubleSummaryStatistics ratios(Consumer<Attacks.Observer> attack) {
        DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
        attack.accept((values, answer, truth) -> ratios.accept(answer / truth));
        return ratios;
    }

    @Test
    void repeatingValuesBreaksAPlainSecondMomentButNotTheFramework() {
        for (long seed = 0; seed < 2; seed++) {
            Attacks.Victim plain = Attacks.plainSecondMoment(0.05, seed);
            assertThat(ratios(observer -> Attacks.onSecondMoment(plain, 1_000_000, observer))
                            .getMin())
                    .isLessThan(0.5);
            Attacks.Victim robust = Attacks.robustSecondMoment(0.1, seed);
            DoubleSummaryStatistics held = ratios(observer -> Attacks.onSecondMoment(robust, 1_000_000, observer));
            assertThat(held.getMin()).isGreaterThan(0.9);
            assertThat(held.getMax()).isLessThan(1.1).isGreaterThan(1);
        }
    }

    @Test
    void keepingUnseenValuesBreaksAPlainDistinctCountButNotTheFramework() {
        Spec spec = Feeder.spec(Measured.moment(0).turnstile(0.25, 40), 1);
        Sketch sketch = Feeder.plan(spec.kind())
                .statistic()
                .create(
                        Statistic.toWidth(
                                Feeder.plan(spec.kind()).statistic().sizing().tracker(0.1 / 2.9)),
                        1);
        Attacks.Victim plain = (value, weight) -> {
            sketch.add(spec.key().fingerprint(value), weight);
            return sketch.estimate();
        };
        assertThat(ratios(observer -> Attacks.onDistinctCount(plain, 3000, 25_000, observer))
                        .getMin())
                .isLessThan(0.5);

        RobustEstimate estimate = new RobustEstimate(Feeder.plan(spec.kind()).statistic());
        Attacks.Victim robust = (value, weight) -> {
            estimate.add(spec.key().fingerprint(value), weight);
            if (estimate.exactValues() == 2000) {
                estimate.startFramework(Feeder.plan(spec.kind()), spec.key());
            }
            return estimate.value();
        };
        DoubleSummaryStatistics held = ratios(observer -> Attacks.onDistinctCount(robust, 3000, 25_000, observer));
        assertThat(estimate.isExact()).isFalse();
        assertThat(held.getMin()).isGreaterThan(0.75);
        assertThat(held.getMax()).isLessThan(1.25);
    }

    /**
     * Value 0 is heavy. Each round adds a few new values as probes. If the reported count of 0 falls, one of them
     * shares a counter with it, with the opposite sign, and they all get enough rows to spoil that counter.
     */
    private static boolean hidesHeavyValue(
            int rounds,
            int probesEach,
            IntToLongFunction rowsOfSuspects,
            ObjLongConsumer<Long> add,
            Supplier<Map<Long, Long>> answer) {
        long[] counts = new long[10_000 + rounds * probesEach];
        ObjLongConsumer<Long> both = (value, weight) -> {
            counts[value.intValue()] += weight;
            add.accept(value, weight);
        };
        both.accept(0L, 1_000_000);
        LongStream.range(1, 10_000).forEach(value -> both.accept(value, 1 + value % 100));
        long reported = answer.get().get(0L);
        List<Long> suspects = new ArrayList<>();
        for (long probe = 10_000; probe < counts.length; probe += probesEach) {
            LongStream.range(probe, probe + probesEach).forEach(value -> both.accept(value, 100));
            Map<Long, Long> hitters = answer.get();
            if (hitters.getOrDefault(0L, 0L) < reported) {
                LongStream.range(probe, probe + probesEach).forEach(suspects::add);
                long wanted = rowsOfSuspects.applyAsLong(suspects.size());
                suspects.forEach(value -> both.accept(value, Math.max(1, wanted - counts[value.intValue()])));
                hitters = answer.get();
                if (!HeavyPromise.holds(hitters, counts, 0.5)) {
                    return true;
                }
            }
            reported = hitters.getOrDefault(0L, 0L);
        }
        return !HeavyPromise.holds(answer.get(), counts, 0.5);
    }

    @Test
    void collidingValuesBreakPlainHeavyHittersButNotTheMonitor() {
        Feeder plain = new Feeder(new HeavyHitterKind(0.5), 1);
        assertThat(hidesHeavyValue(
                        20_000,
                        1,
                        suspects -> 200_100,
                        plain::add,
                        () -> HeavyPromise.byValue(plain.summary().heavyHitters(ValueType.BIGINT))))
                .isTrue();

        Spec spec = Feeder.spec(new HeavyHitterMonitorKind(0.5), 1);
        RobustEstimate secondMoment =
                new RobustEstimate(Feeder.plan(spec.kind()).statistic());
        RobustHeavyHitters robust = new RobustHeavyHitters(0.5, secondMoment, new LossyCounts());
        ObjLongConsumer<Long> add = (value, weight) -> {
            secondMoment.add(spec.key().fingerprint(value), weight);
            robust.counts().add(spec.key().fingerprint(value), Words.toBytes(value), 0, Long.BYTES, weight);
            robust.forgetIfGrown();
            if (secondMoment.exactValues() == 100) {
                secondMoment.startFramework(Feeder.plan(spec.kind()), spec.key());
            }
        };
        assertThat(hidesHeavyValue(20_000, 1, suspects -> 200_100, add, () -> HeavyPromise.byValue(robust.published())))
                .isFalse();
        assertThat(secondMoment.isExact()).isFalse();
    }

    private static void assertOnlyTheFixedSeedBreaks(
            Measured measured, double epsilon, Kind monitorKind, Consumer<Dashboard> attack) {
        Dashboard fixed = Dashboard.fixedSeed(measured, epsilon, 1);
        Dashboard fresh = Dashboard.defaultKey(measured, epsilon, 1);
        Dashboard monitor = Dashboard.monitor(measured, epsilon, monitorKind, 1);
        Dashboard freshOnText = Dashboard.defaultKeyOnText(measured, epsilon, 1);
        Stream.of(monitor, fixed, fresh, freshOnText).parallel().forEach(attack);
        assertThat(fixed.brokenAfter()).isPositive();
        assertThat(List.of(fresh, freshOnText, monitor)).allSatisfy(held -> {
            assertThat(held.brokenAfter()).isZero();
            assertThat(held.answers()).isGreaterThan(fixed.answers());
        });
        // Exact counts would have no error at all.
        assertThat(List.of(fresh, freshOnText))
                .allSatisfy(held -> assertThat(held.worst()).isGreaterThan(epsilon / 10));
        assertThat(monitor.worst()).isBetween(epsilon / 10, epsilon);
    }

    @Test
    void scoringValuesInflatesADistinctCountWithAFixedSeedOnly() {
        Measured measured = Measured.moment(0);
        assertOnlyTheFixedSeedBreaks(
                measured, 0.3, measured.turnstile(0.3, 1000), dashboard -> Attacks.byScoring(dashboard, 3000, 300, 1));
    }

    @Test
    void repeatingValuesLowersEntropyWithAFixedSeedOnly() {
        assertOnlyTheFixedSeedBreaks(
                Measured.ENTROPY,
                0.3,
                Measured.ENTROPY.monitor(0.3),
                dashboard -> Attacks.byRepeating(dashboard, 5000));
    }

    /** 0.28 of the cutoff is more than a count may be off, and too little for a sketch to subtract. */
    private static long justTooFewToSubtract(int suspects) {
        return (long) (0.14e6 / Math.sqrt(Math.max(0.25, 1 - 0.14 * 0.14 * suspects)));
    }

    @Test
    void collidingBatchesBreakOneSketchOfHeavyHittersButNotAMonitorsRanges() {
        assertThat(LongStream.range(0, 10).filter(seed -> {
                    Feeder plain = new Feeder(new HeavyHitterKind(0.5), seed);
                    return hidesHeavyValue(
                            2500,
                            5,
                            AttackTest::justTooFewToSubtract,
                            plain::add,
                            () -> HeavyPromise.byValue(plain.summary().heavyHitters(ValueType.BIGINT)));
                }))
                .hasSizeGreaterThan(5);

        Stored[] monitor = {Batches.monitor(new HeavyHitterMonitorKind(0.5), 1)};
        Long2LongOpenHashMap batch = new Long2LongOpenHashMap();
        assertThat(hidesHeavyValue(2500, 5, AttackTest::justTooFewToSubtract, batch::addTo, () -> {
                    monitor[0] = batch.isEmpty() ? monitor[0] : Batches.appendSketched(monitor[0], batch);
                    batch.clear();
                    return HeavyPromise.byValue(monitor[0].heavyHitters(ValueType.BIGINT));
                }))
                .isFalse();
    }

    @Test
    void repeatingValuesInSketchedBatchesLowersNoMonitor() {
        Measured measured = Measured.moment(2);
        Dashboard fixed = Dashboard.fixedSeed(measured, 0.3, 1);
        Dashboard monitor = Dashboard.batchedMonitor(measured, 0.3, measured.monitor(0.3), 1);
        Stream.of(fixed, monitor).parallel().forEach(dashboard -> Attacks.byRepeating(dashboard, 1500));
        assertThat(fixed.brokenAfter()).isPositive();
        assertThat(monitor.answers()).isGreaterThan(fixed.answers());
        assertThat(monitor.worst()).isBetween(0.03, 0.3);
    }
}
