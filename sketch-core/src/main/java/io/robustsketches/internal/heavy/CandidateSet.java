package io.robustsketches.internal.heavy;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The values with the highest estimates so far, with their bytes, however far below the cutoff they are. A value that
 * is spread evenly over many partial states is heavy in none. But it is among the highest in some, and a merge prunes
 * by the merged counters.
 */
final class CandidateSet {
    /** Beyond this much memory, only the candidates within reach of the cutoff stay. */
    private static final long MAX_BYTES = 8 << 20;
    /** That reach, as a part of threshold × L2. */
    private static final double WITHIN_REACH = 0.2;

    private final PrefixCounters counters;
    private final double threshold;
    private final int capacity;
    private ValueDictionary dictionary;
    /** The estimate that a new candidate must beat. */
    private long cutoff;

    private int sizeToPruneAt;
    private long bytesToPruneAt = 2 * MAX_BYTES;

    CandidateSet(PrefixCounters counters, double threshold, ValueDictionary dictionary) {
        this.counters = counters;
        this.threshold = threshold;
        this.dictionary = dictionary;
        // The first term is for values that are spread over many partial states. The second is the most values that
        // can reach half of the cutoff.
        this.capacity = (int) Math.max(256 / threshold, 4 / (threshold * threshold));
        this.sizeToPruneAt = 2 * capacity;
    }

    long cutoff() {
        return cutoff;
    }

    ValueDictionary dictionary() {
        return dictionary;
    }

    void admit(long fingerprint, byte[] bytes) {
        dictionary.put(fingerprint, bytes);
        pruneIfFull();
    }

    void admitAll(ValueDictionary others) {
        dictionary.putAll(others);
        pruneIfFull();
    }

    private void pruneIfFull() {
        if (dictionary.size() >= sizeToPruneAt || dictionary.heapBytes() > bytesToPruneAt) {
            Best best = best(capacity);
            dictionary = best.dictionary();
            cutoff = best.cutoff();
            sizeToPruneAt = Math.max(capacity, dictionary.size()) + capacity;
            bytesToPruneAt = Math.max(MAX_BYTES, dictionary.heapBytes()) + MAX_BYTES;
        }
    }

    /** The candidates that are worth storing. */
    ValueDictionary kept() {
        return dictionary.size() <= capacity && dictionary.heapBytes() <= MAX_BYTES
                ? dictionary
                : best(capacity).dictionary();
    }

    /** The candidates that stay, and the highest estimate of those that do not. */
    private record Best(ValueDictionary dictionary, long cutoff) {}

    void keep(double share) {
        dictionary = best((int) (share * capacity)).dictionary();
    }

    private Best best(int most) {
        long[] fingerprints = dictionary.fingerprints();
        // As floats, which sort several times faster and are exact where it matters.
        float[] estimates = new float[fingerprints.length];
        for (int index = 0; index < estimates.length; index++) {
            estimates[index] = (float) counters.estimate(fingerprints[index], dictionary.isLong(fingerprints[index]));
        }
        float[] rising = estimates.clone();
        Arrays.sort(rising);
        int wanted = Math.min(most, affordable(rising));
        if (wanted == rising.length) {
            return new Best(dictionary, 0);
        }
        float highestDropped = rising[rising.length - 1 - wanted];
        int ties = 0;
        while (ties < wanted && rising[rising.length - wanted + ties] == highestDropped) {
            ties++;
        }
        ValueDictionary best = new ValueDictionary(2 * wanted);
        for (int index = 0; index < estimates.length; index++) {
            if (estimates[index] > highestDropped || (estimates[index] == highestDropped && ties-- > 0)) {
                best.put(fingerprints[index], dictionary.get(fingerprints[index]));
            }
        }
        return new Best(best, Math.max(0, (long) highestDropped));
    }

    /** As many as fit in the memory, or as are within reach of the threshold if those are more. */
    private int affordable(float[] rising) {
        if (dictionary.heapBytes() <= MAX_BYTES) {
            return rising.length;
        }
        double reach = WITHIN_REACH * HeavyHitter.cutoff(threshold, counters.squares(PrefixCounters.REPETITIONS - 1));
        long withinReach = IntStream.range(0, rising.length)
                .filter(index -> rising[index] > reach)
                .count();
        return (int) Math.max(withinReach, rising.length * MAX_BYTES / dictionary.heapBytes());
    }
}
