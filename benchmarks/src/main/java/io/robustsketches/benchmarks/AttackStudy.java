package io.robustsketches.benchmarks;

import io.robustsketches.SketchException;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.testing.Attacks;
import io.robustsketches.testing.Dashboard;
import io.robustsketches.testing.Measured;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** Adversaries that watch the answers, each against a control that it breaks and against the forms that should hold. */
final class AttackStudy {
    private AttackStudy() {}

    static void run() throws IOException {
        repeating();
        timing();
    }

    static void onEachForm() throws IOException {
        Report report = new Report("attack-forms", "Attack", "Epsilon", "Fixed seed", "Default key", "Monitor");
        for (double epsilon : new double[] {0.3, 0.2}) {
            int values = (int) (500 / (epsilon * epsilon));
            for (Measured measured : List.of(Measured.moment(2), Measured.ENTROPY)) {
                forms(
                        report,
                        "Repeating, on " + measured,
                        measured,
                        epsilon,
                        measured.monitor(epsilon),
                        dashboard -> Attacks.byRepeating(dashboard, values));
            }
        }
        for (double epsilon : new double[] {0.3, 0.2}) {
            Measured distinct = Measured.moment(0);
            forms(
                    report,
                    "Scoring, on " + distinct,
                    distinct,
                    epsilon,
                    distinct.turnstile(epsilon, 400),
                    dashboard -> Attacks.byScoring(
                            dashboard, (int) (270 / (epsilon * epsilon)), (int) (60 / (epsilon * epsilon)), 1));
        }
        report.save();
    }

    private static void forms(
            Report report, String name, Measured measured, double epsilon, Kind monitor, Consumer<Dashboard> attack) {
        List<String> outcomes = Stream.of(
                        Dashboard.fixedSeed(measured, epsilon, 1),
                        Dashboard.defaultKey(measured, epsilon, 1),
                        Dashboard.monitor(measured, epsilon, monitor, 1))
                .parallel()
                .map(dashboard -> outcome(dashboard, attack))
                .toList();
        report.row(name, epsilon, outcomes.get(0), outcomes.get(1), outcomes.get(2));
    }

    private static String outcome(Dashboard dashboard, Consumer<Dashboard> attack) {
        String ending = "holds for ";
        try {
            attack.accept(dashboard);
        } catch (SketchException outOfTwists) {
            ending = "out of twists after ";
        }
        return dashboard.brokenAfter() > 0
                ? "**gives way after " + Report.number(dashboard.brokenAfter(), 0) + "**"
                : ending + Report.number(dashboard.answers(), 0) + " (" + Report.number(dashboard.worst(), 2) + ")";
    }

    private static void repeating() throws IOException {
        Plot plot = new Plot();
        Report report = new Report("attack", "Victim", "Lowest estimate / truth", "Highest");
        Map<String, Attacks.Victim> victims = new LinkedHashMap<>();
        victims.put("robust framework, epsilon 0.1", Attacks.robustSecondMoment(0.1, 1));
        victims.put("plain sketch, epsilon 0.05", Attacks.plainSecondMoment(0.05, 1));
        victims.put("one plain sketch, rounded to steps", Attacks.roundedSecondMoment(0.1, 1));
        victims.forEach((name, victim) -> {
            DoubleSummaryStatistics ratios = new DoubleSummaryStatistics();
            Attacks.onSecondMoment(victim, 2_000_000, (values, answer, truth) -> {
                ratios.accept(answer / truth);
                if (values >= 100 && values % (Integer.highestOneBit(values) / 64) == 0) {
                    plot.add(name, values, answer / truth);
                }
            });
            report.row(name, Report.number(ratios.getMin(), 3), Report.number(ratios.getMax(), 3));
        });
        report.save();
        plot.save(
                "attack",
                "F2 while an adversary watches every answer",
                Plot.logarithmic("values chosen by the adversary"),
                Plot.linear("estimate / truth"));
    }

    private static void timing() throws IOException {
        Report report = new Report(
                "attack-timing", "Victim", "Epsilon", "Mean error / epsilon, choosing at random", "under attack");
        for (double epsilon : new double[] {0.1, 0.05, 0.01, 0.0025}) {
            report.row(
                    "one plain sketch, rounded to steps",
                    epsilon,
                    drift(seed -> Attacks.roundedSecondMoment(epsilon, seed), epsilon, false),
                    drift(seed -> Attacks.roundedSecondMoment(epsilon, seed), epsilon, true));
        }
        for (double epsilon : new double[] {0.1, 0.05}) {
            report.row(
                    "robust framework",
                    epsilon,
                    drift(seed -> Attacks.robustSecondMoment(epsilon, seed), epsilon, false),
                    drift(seed -> Attacks.robustSecondMoment(epsilon, seed), epsilon, true));
        }
        report.save();
    }

    /** Taken at the moments when the answer has just stepped, over the second half of about six e-fold growths. */
    private static String drift(LongFunction<Attacks.Victim> victims, double epsilon, boolean adapts) {
        int probes = (int) (2 / epsilon);
        return Report.number(
                Tally.mean(Tally.overSeeds(epsilon < 0.01 ? 2 : 8, seed -> {
                    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
                    Attacks.byTiming(victims.apply(seed), probes, adapts, (values, answer, truth) -> {
                        if (values > probes / 2) {
                            errors.accept((answer / truth - 1) / epsilon);
                        }
                    });
                    return errors.getAverage();
                })),
                2);
    }
}
