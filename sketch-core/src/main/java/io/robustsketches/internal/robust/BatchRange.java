package io.robustsketches.internal.robust;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The 4^level batches from one on, which share a sketch of heavy hitters.
 *
 * <p>The batches are cut into eras of 1, 4, 16, ... and each era into aligned ranges of every smaller level. After n batches,
 * the stream is the earlier eras and at most three ranges of each level: O(log n) complete ranges.
 */
public record BatchRange(int level, long firstBatch) {
    static final int MAX_LEVEL = 30;

    /** The largest range that a batch completes, and then the larger ones that it is in. */
    public static List<BatchRange> toSketch(long batch) {
        int era = 0;
        long eraStart = 0;
        while (batch - eraStart >= length(era)) {
            eraStart += length(era++);
        }
        long start = eraStart;
        int completed = Math.min(era, Long.numberOfTrailingZeros(batch - start + 1) / 2);
        return IntStream.rangeClosed(completed, era)
                .mapToObj(level -> new BatchRange(level, batch - (batch - start) % length(level)))
                .toList();
    }

    private static long length(int level) {
        return 1L << (2 * level);
    }
}
