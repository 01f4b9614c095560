package io.robustsketches.internal.rows;

import io.robustsketches.internal.Limits;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of weighted fingerprints in arrays that belong to someone else.
 *
 * @param weights null if all are 1
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
public record Run(long[] fingerprints, long @Nullable [] weights, int from, int to) {
    private static final long[] ONES =
            LongStream.generate(() -> 1).limit(RowBatch.CAPACITY).toArray();

    public int size() {
        return to - from;
    }

    public long weight(int index) {
        return weights == null ? 1 : weights[index];
    }

    public Run part(int start, int end) {
        return new Run(fingerprints, weights, start, end);
    }

    /** Adds the weights' magnitudes to a total, and fails if that overflows. */
    public long addMagnitudes(long total) {
        if (weights == null) {
            return Limits.addMagnitude(total, size());
        }
        for (int index = from; index < to; index++) {
            total = Limits.addMagnitude(total, weights[index]);
        }
        return total;
    }

    public boolean anyNegative() {
        long union = 0;
        for (int index = from; weights != null && index < to; index++) {
            union |= weights[index];
        }
        return union < 0;
    }

    void addInBatches(CountSink sink) {
        if (weights != null || to <= ONES.length) {
            sink.addAll(fingerprints, weights == null ? ONES : weights, from, to);
            return;
        }
        long[] chunk = new long[Math.min(ONES.length, size())];
        for (int start = from; start < to; start += chunk.length) {
            int length = Math.min(chunk.length, to - start);
            System.arraycopy(fingerprints, start, chunk, 0, length);
            sink.addAll(chunk, ONES, 0, length);
        }
    }
}
