package io.robustsketches.internal.heavy;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The names of the values with the highest estimates so far, however far below the threshold. A steady value is light beside
 * each part's passing giants, but it is among the best of some parts, and a merge prunes by the merged counters.
 */
final class Candidates {
    /** Names past this much memory stay only if they are within reach of the threshold. */
    private static final long MAX_BYTES = 8 << 20;
    /** That reach, as a part of threshold × L2. */
    private static final double WITHIN_REACH = 0.2;

    private final PrefixCounters counters;
    private final double threshold;
    private final int capacity;
    private Names names;
    /** The estimate that a new name must beat. */
    private long bar;

    private int sizeToPruneAt;
    private long bytesToPruneAt = 2 * MAX_BYTES;

    Candidates(PrefixCounters counters, double threshold, Names names) {
        this.counters = counters;
        this.threshold = threshold;
        this.names = names;
        // The first is for values that are spread thinly, and the second for as many as can reach half of the
        // threshold.
        this.capacity = (int) Math.max(256 / threshold, 4 / (threshold * threshold));
        this.sizeToPruneAt = 2 * capacity;
    }

    long bar() {
        return bar;
    }

    Names names() {
        return names;
    }

    void admit(long fingerprint, byte[] name) {
        names.put(fingerprint, name);
        pruneIfFull();
    }

    void admitAll(Names others) {
        names.putAll(others);
        pruneIfFull();
    }

    private void pruneIfFull() {
        if (names.size() >= sizeToPruneAt || names.heapBytes() > bytesToPruneAt) {
            Best best = best();
            names = best.names();
            bar = best.bar();
            sizeToPruneAt = Math.max(capacity, names.size()) + capacity;
            bytesToPruneAt = Math.max(MAX_BYTES, names.heapBytes()) + MAX_BYTES;
        }
    }

    /** The names that are worth storing. */
    Names kept() {
        return names.size() <= capacity && names.heapBytes() <= MAX_BYTES ? names : best().names();
    }

    /** The names that stay, and the highest estimate of those that do not. */
    private record Best(Names names, long bar) {}

    private Best best() {
        long[] fingerprints = names.fingerprints();
        // As floats, which sort several times faster and are exact where it matters.
        float[] estimates = new float[fingerprints.length];
        for (int index = 0; index < estimates.length; index++) {
            estimates[index] = (float) counters.estimate(fingerprints[index], names.isLong(fingerprints[index]));
        }
        float[] rising = estimates.clone();
        Arrays.sort(rising);
        int wanted = Math.min(capacity, affordable(rising));
        if (wanted == rising.length) {
            return new Best(names, 0);
        }
        float highestDropped = rising[rising.length - 1 - wanted];
        int ties = 0;
        while (ties < wanted && rising[rising.length - wanted + ties] == highestDropped) {
            ties++;
        }
        Names best = new Names(2 * wanted);
        for (int index = 0; index < estimates.length; index++) {
            if (estimates[index] > highestDropped || (estimates[index] == highestDropped && ties-- > 0)) {
                best.put(fingerprints[index], names.get(fingerprints[index]));
            }
        }
        return new Best(best, Math.max(0, (long) highestDropped));
    }

    /** As many as fit in the memory, or as are within reach of the threshold if those are more. */
    private int affordable(float[] rising) {
        if (names.heapBytes() <= MAX_BYTES) {
            return rising.length;
        }
        double reach = WITHIN_REACH * HeavyHitter.bar(threshold, counters.squares(PrefixCounters.ROWS - 1));
        long withinReach = IntStream.range(0, rising.length)
                .filter(index -> rising[index] > reach)
                .count();
        return (int) Math.max(withinReach, rising.length * MAX_BYTES / names.heapBytes());
    }
}
