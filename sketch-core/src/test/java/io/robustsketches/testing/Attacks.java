package io.robustsketches.testing;

import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.summary.Spec;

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
            if (estimate.exactKeys() == 100) {
                estimate.startFramework(Feeder.plan(spec.kind()), spec.key());
            }
            return estimate.value();
        };
    }
}
