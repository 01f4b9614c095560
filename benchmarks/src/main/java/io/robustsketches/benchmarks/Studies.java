package io.robustsketches.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What {@code benchmarks/run} runs. */
public final class Studies {
    private Studies() {}

    @FunctionalInterface
    private interface Study {
        void run() throws Exception;
    }

    public static void main(String[] args) throws Exception {
        Map<String, Study> studies = new LinkedHashMap<>();
        studies.put("sql", SqlSpeed::run);
        studies.put("windows", SqlSpeed::windowFunctions);
        studies.put("merges", MergeSpeed::run);
        studies.put("sliding", SlidingSpeed::run);
        studies.put("grouped", GroupedSpeed::run);
        studies.put("top-k", TopKStudy::run);
        studies.put("look-ups", LookupCacheSpeed::run);
        studies.put("rolling", RollingSpeed::run);
        studies.put("long-values", LongValuesStudy::run);
        studies.put("comparisons", ComparisonAccuracy::run);
        studies.put("overlaps", ComparisonAccuracy::severalSets);
        studies.put("core", CoreSpeed::run);
        studies.put("accuracy", Accuracy::run);

        studies.put("sliding-accuracy", Accuracy::slidingWindows);
        studies.put("sliding-aggregates", Accuracy::slidingAggregates);
        studies.put("attack", AttackStudy::run);
        studies.put("attack-forms", AttackStudy::onEachForm);
        studies.put("long-monitors", LongMonitors::run);
        studies.put("monitors", MonitorCosts::run);
        studies.put("monitor-hitters", HeavyMonitorSize::run);
        studies.put("batches", BatchSpeed::run);
        studies.put("billion", BatchSpeed::aBillionValues);
        studies.put("twists", MonitorCosts::twists);
        studies.put("constants", FittedConstants::run);
        studies.put("whole-streams", MonitorCosts::wholeStreams);
        studies.put("robust-space", RobustSpace::run);
        studies.put("sliding-space", SlidingSpace::run);
        studies.put("high-moments", HighMoments::run);
        Collection<String> chosen = args.length == 0 ? studies.keySet() : List.of(args);
        if (!studies.keySet().containsAll(chosen)) {
            System.err.println("benchmarks/run [STUDY...] runs all, or some of: " + String.join(" ", studies.keySet()));
            System.exit(args[0].equals("--help") ? 0 : 2);
        }
        for (String name : chosen) {
            requireNonNull(studies.get(name)).run();
        }
    }
}
