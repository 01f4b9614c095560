package io.robustsketches.testing;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.HeavyHitter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a list of heavy hitters must satisfy. */
public final class HeavyPromise {
    private HeavyPromise() {}

    public static Map<Long, Long> byValue(List<HeavyHitter> hitters) {
        return hitters.stream()
                .collect(Collectors.toMap(hitter -> Words.fromBytes(hitter.value()), HeavyHitter::count));
    }

    /** Value {@code i} has {@code counts[i]} rows. */
    public static boolean holds(Map<Long, Long> listed, long[] counts, double threshold) {
        return error(listed, counts, threshold) <= 1;
    }

    /** The largest error of a count over the quarter of the cutoff that is promised, or 2 for a wrong list. Counts may be changes. */
    public static double error(Map<Long, Long> listed, long[] counts, double threshold) {
        double cutoff = cutoff(counts, threshold);
        if (IntStream.range(0, counts.length)
                .anyMatch(value -> Math.abs(counts[value]) >= cutoff && !listed.containsKey((long) value))) {
            return 2;
        }
        double worst = 0;
        for (Map.Entry<Long, Long> entry : listed.entrySet()) {
            long value = entry.getKey();
            long count = value >= 0 && value < counts.length ? counts[(int) value] : 0;
            worst = Math.max(
                    worst, Math.abs(count) < cutoff / 2 ? 2 : Math.abs(entry.getValue() - count) / (cutoff / 4));
        }
        return worst;
    }

    public static double cutoff(long[] counts, double threshold) {
        return threshold * Math.sqrt(Measured.moment(2).exact(counts));
    }
}
