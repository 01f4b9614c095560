package io.robustsketches.testing;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.HeavyHitter;
import java.util.Arrays;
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
    public static boolean holds(Map<Long, Long> reported, long[] counts, double threshold) {
        double cutoff = threshold
                * Math.sqrt(Arrays.stream(counts)
                        .mapToDouble(count -> (double) count * count)
                        .sum());
        return IntStream.range(0, counts.length)
                        .allMatch(item -> counts[item] < cutoff || reported.containsKey((long) item))
                && reported.entrySet().stream().allMatch(entry -> {
                    long item = entry.getKey();
                    long count = item >= 0 && item < counts.length ? counts[(int) item] : 0;
                    return count >= cutoff / 2 && Math.abs(entry.getValue() - count) <= cutoff / 4;
                });
    }
}
