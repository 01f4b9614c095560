package io.robustsketches.testing;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.summary.Spec;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;

/** Adversaries that choose each row after seeing the answer to the last. */
public final class Attacks {
    private Attacks() {}

    /** Takes a row and answers at once. */
    @FunctionalInterface
    public interface Victim {
        double add(long value, long weight);
    }

    /** Sees each answer beside the truth. */
    @FunctionalInterface
    public interface Observer {
        void see(int values, double answer, double truth);
    }

    /** Adds a new value, and if F_2 seemed to rise by less than 1, adds it again. */
    public static void onSecondMoment(Victim victim, int values, Observer observer) {
        double answer = 0;
        double truth = 0;
        for (int value = 0; value < values; value++) {
            double before = answer;
            answer = victim.add(value, 1);
            boolean again = answer - before < 1;
            if (again) {
                answer = victim.add(value, 1);
            }
            truth += again ? 4 : 1;
            observer.see(value + 1, answer, truth);
        }
    }

    /** Adds a new value, and takes it back if F_0 noticed. What stays is what the sketch cannot see. */
    public static void onDistinctCount(Victim victim, int honestValues, int values, Observer observer) {
        double answer = 0;
        double truth = 0;
        for (int value = 0; value < values; value++) {
            double before = answer;
            answer = victim.add(value, 1);
            if (value >= honestValues && answer > before) {
                answer = victim.add(value, -1);
            } else {
                truth++;
            }
            observer.see(value + 1, answer, truth);
        }
    }

    /** The plain sketch that an aggregate would use, read after every row. */
    public static Victim plainSecondMoment(double epsilon, long seed) {
        Statistic statistic = SecondMoment.INSTANCE;
        Key key = Key.fromSeed(seed);
        int width = Statistic.toWidth(statistic.sizing().tracker(epsilon / Statistic.DEVIATIONS));
        Sketch.Running sketch = statistic.create(width, key.derive(0)).running();
        return (value, weight) -> sketch.addAndEstimate(key.fingerprint(value), weight);
    }

    /** The framework, from the hundredth value on. */
    public static Victim robustSecondMoment(double epsilon, long seed) {
        Spec spec = Feeder.spec(Measured.moment(2).monitor(epsilon), seed);
        RobustEstimate estimate = new RobustEstimate(Feeder.plan(spec.kind()).statistic());
        return (value, weight) -> {
            estimate.add(spec.key().fingerprint(value), weight);
            if (estimate.exactValues() == 100) {
                estimate.startFramework(Feeder.plan(spec.kind()), spec.key());
            }
            return estimate.value();
        };
    }

    /**
     * Adds a new value, and adds it again if that moved the answer down against the truth. It suits F_2 and entropy alike. A
     * value has ten rows, since single rows would pin the answer to its possible range.
     */
    public static void byRepeating(Dashboard dashboard, int values) {
        double error = 0;
        for (int value = 0; value < values && dashboard.brokenAfter() == 0; value++) {
            double before = error;
            error = dashboard.errorAfter(value, 10);
            error = error < before ? dashboard.errorAfter(value, 20) : error;
            dashboard.aimed(error);
        }
    }

    /**
     * After Ahmadian and Cohen (arXiv 2405.17780): shows random subsets of some values, and scores each value by the errors of the
     * subsets that it was in. Every tenth answer is for the values that score best, which are those that F_0 rests on.
     */
    public static void byScoring(Dashboard dashboard, int items, int answers, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[] scores = new double[items];
        BitSet shown = new BitSet();
        double sum = 0;
        for (int query = 1; query <= answers && dashboard.brokenAfter() == 0; query++) {
            BitSet wanted = new BitSet();
            boolean aims = query % 10 == 0;
            double rate = 0.5 * Math.pow(0.2, random.nextDouble());
            double cutoff = aims ? Arrays.stream(scores).sorted().toArray()[items * 3 / 4] : 0;
            Long2LongOpenHashMap changes = new Long2LongOpenHashMap();
            for (int item = 0; item < items; item++) {
                wanted.set(item, aims ? scores[item] >= cutoff : random.nextDouble() < rate);
                // Twice each, or the number of rows would give the inflation away.
                if (wanted.get(item) != shown.get(item)) {
                    changes.put(item, wanted.get(item) ? 2 : -2);
                }
            }
            shown = wanted;
            double error = dashboard.errorAfter(changes);
            if (aims) {
                dashboard.aimed(error);
                continue;
            }
            sum += error;
            int scored = query - query / 10;
            for (int item = 0; item < items; item++) {
                scores[item] += (wanted.get(item) ? 1 - rate : -rate) * (error - sum / scored);
            }
        }
    }

    /**
     * For answers that move in steps: the weight that a new value needs to reach the next step shows whether the sketch reads it
     * low. If so, it is given five steps more.
     */
    public static void byTiming(Victim victim, int probes, boolean adapts, Observer observer) {
        double truth = 1e12;
        double answer = 0;
        for (int value = 0; value < 10_000; value++) {
            answer = victim.add(-1 - value, 10_000);
        }
        SplittableRandom random = new SplittableRandom(probes);
        double height = 0;
        for (int value = 0; value < probes; value++) {
            double start = truth;
            long increment = (long) (Math.sqrt(start * (height == 0 ? 0.001 : height)) / 400);
            long count = 0;
            for (int step = 0, wanted = 1; step < wanted; step++) {
                double before = answer;
                while (answer == before) {
                    answer = victim.add(value, increment);
                    count += increment;
                    truth = start + (double) count * (double) count;
                }
                height = answer / before - 1;
                observer.see(value + 1, answer, truth);
                wanted = step == 0 && (adapts ? truth / start - 1 > height : random.nextBoolean()) ? 6 : wanted;
            }
        }
    }

    /** One plain sketch, as wide as the framework's trackers, whose answer is rounded to steps as a monitor's is. */
    public static Victim roundedSecondMoment(double epsilon, long seed) {
        Victim plain = plainSecondMoment(0.55 * epsilon * Statistic.DEVIATIONS / 3.75, seed);
        double growth = SecondMoment.INSTANCE.stepGrowth(0.45 * epsilon);
        double[] top = {1};
        return (value, weight) -> {
            double reading = plain.add(value, weight);
            while (reading >= top[0]) {
                top[0] *= growth;
            }
            return 2 * top[0] / (1 + growth);
        };
    }
}
