package io.robustsketches.internal.robust;

import static org.assertj.core.api.Assertions.assertThat;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.distinct.LevelSketch;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.testing.Measured;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the paper's proof rests on, seen through sketches that report every reading. */
class SingleUseTest {
    private final List<Long> salts = new ArrayList<>();
    private final Map<Sketch, Long> saltOf = new HashMap<>();
    private final Set<Sketch> everRead = new HashSet<>();
    private final Set<Sketch> retired = new HashSet<>();
    /** The sketches read for the current row, in order, other than those read only to be marked. */
    private final List<Sketch> consulted = new ArrayList<>();

    private Statistic watched(Statistic real) {
        return (Statistic) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Statistic.class}, (proxy, method, arguments) -> {
                    Object result = method.invoke(real, arguments);
                    if (result instanceof Sketch sketch) {
                        salts.add((Long) arguments[1]);
                        saltOf.put(sketch, (Long) arguments[1]);
                        return watched(sketch);
                    }
                    return result;
                });
    }

    private Sketch watched(Sketch sketch) {
        return (Sketch) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {sketch instanceof LevelSketch ? LevelSketch.class : Sketch.class},
                (proxy, method, arguments) -> {
                    Object result = method.invoke(sketch, arguments);
                    if (result instanceof Sketch.Running running) {
                        return (Sketch.Running) (fingerprint, weight) -> {
                            consult(sketch);
                            return running.addAndEstimate(fingerprint, weight);
                        };
                    }
                    if (method.getName().equals("estimate")) {
                        consult(sketch);
                    }
                    return result;
                });
    }

    private void consult(Sketch sketch) {
        assertThat(retired).as("sketches whose reading changed the answer").doesNotContain(sketch);
        everRead.add(sketch);
        boolean marking = StackWalker.getInstance()
                .walk(frames ->
                        frames.limit(8).anyMatch(frame -> frame.getMethodName().equals("mark")));
        if (!marking) {
            consulted.add(sketch);
        }
    }

    /** Returns how often the answer jumped. The first sketch consulted for that row is the one that made it jump. */
    private int run(RobustPlan plan, int rows, IntToLongFunction weight, boolean inBatches) {
        Key key = Key.fromSeed(1);
        ExactStatistic counts = new ExactStatistic(plan.statistic());
        LongStream.range(-300, 0).forEach(value -> counts.add(key.fingerprint(value), 1));
        RobustFramework framework = plan.start(counts, key);
        int jumps = 0;
        for (int row = 0; row < rows; row++) {
            double before = framework.published();
            int started = salts.size();
            consulted.clear();
            CountList batch = new CountList(1);
            batch.add(key.fingerprint(row % 1500), weight.applyAsLong(row));
            if (inBatches) {
                framework.append(Batch.of(batch));
            } else {
                batch.forEach(framework::add);
            }
            // Entropy's answer drifts with the public row count; a step shows in the sketches that it starts.
            if (plan.statistic().clock() == Statistic.Clock.ROWS
                    ? salts.size() > started
                    : framework.published() != before) {
                retired.add(consulted.getFirst());
                jumps++;
            }
        }
        assertThat(salts).doesNotHaveDuplicates();
        return jumps;
    }

    @ParameterizedTest
    @CsvSource({"0,false", "0.5,false", "2,false", "2,true", "3,false", "entropy,false", "entropy,true"})
    void insertionOnlySketchesHaveTheirOwnKeysAndServeOnce(String name, boolean inBatches) {
        Statistic statistic = watched(Measured.parse(name).measure(0.3, 100).statistic());
        assertThat(run(InsertionPlan.forMonitors(statistic, 0.3, 1 << 26), 3000, row -> 1, inBatches))
                .isGreaterThan(5);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1, 2})
    @Tag("long")
    void turnstileSketchesHaveTheirOwnKeysAndServeOnce(double p) {
        Statistic statistic = watched(new MomentMeasure(p, 0.3, true).statistic());
        assertThat(run(TurnstilePlan.of(statistic, 0.3, 40), 3000, row -> row < 1500 ? 1 : -1, true))
                .isGreaterThan(15);
    }

    /** Every twentieth batch multiplies the stream's weight: by 4, by 64, or by more than the monitor has sketches for. */
    @ParameterizedTest
    @ValueSource(strings = {"0.5", "2", "entropy"})
    void sketchedBatchesServeOnceHoweverFarTheyJump(String name) {
        Statistic real = Measured.parse(name).measure(0.5).statistic();
        RobustPlan plan = InsertionPlan.forMonitors(watched(real), 0.5, 1 << 26);
        Key key = Key.fromSeed(1);
        RobustFramework framework = null;
        long weight = 1;
        int jumps = 0;
        for (int number = 1; number <= 80; number++) {
            weight <<= number % 20 != 0 ? 0 : number == 60 ? 30 : number == 40 ? 6 : 2;
            Map<Long, Sketch> sketches = new HashMap<>();
            for (SketchSlot slot :
                    framework == null ? plan.firstBatchSlots(key, number) : framework.batchSlots(number)) {
                Sketch sketch = real.create(slot.width(), slot.salt());
                for (int value = 0; value < 100; value++) {
                    sketch.add(key.fingerprint(100 * number + value), weight);
                }
                sketches.put(slot.salt(), sketch);
            }
            Batch batch = new Batch(new CountList(0), number, sketches, 100 * weight);
            int started = salts.size();
            consulted.clear();
            if (framework == null) {
                framework = plan.start(batch, key);
            } else {
                framework.append(batch);
            }
            if (salts.size() > started) {
                // The last one of a climb only said that its step is not reached yet.
                retired.addAll(consulted.subList(0, Math.max(1, consulted.size() - (real.isEntropy() ? 2 : 1))));
                jumps++;
            }
        }
        assertThat(jumps).isGreaterThan(10);
        // A sketch that a jump passed over unread gives its salt to a later step.
        assertThat(everRead.stream().map(saltOf::get)).doesNotHaveDuplicates();
    }
}
