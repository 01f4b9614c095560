package io.robustsketches.internal.hash;

import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * A universal hash of up to {@link #MAX_BYTES} bytes, at one wide multiplication for every 16.
 *
 * <p>It is NH, from Black et al., "UMAC: Fast and Secure Message Authentication": the sum of (x + k) * (y + l) over pairs
 * of words x, y with secrets k, l. Multiply-shift (Dietzfelbinger et al.) then reduces those 128 bits to 64. Two values of
 * one length collide with probability at most 2^-62: NH's 2^-64, doubled because the halves are summed without their
 * carry, plus 2^-63 for multiply-shift. A secret multiple of the length is added, so other values collide with
 * probability at most 2^-56.
 */
final class NhHash {
    static final int MAX_BYTES = 256;

    static final int PAIR_BYTES = 2 * Long.BYTES;

    private final long[] secrets = new long[MAX_BYTES / Long.BYTES];
    private final long lowFactor;
    private final long highFactor;
    private final long lengthFactor;

    /** Takes independent secrets. */
    NhHash(LongSupplier random) {
        Arrays.setAll(secrets, unused -> random.getAsLong());
        this.lowFactor = random.getAsLong() | 1;
        this.highFactor = random.getAsLong();
        this.lengthFactor = random.getAsLong();
    }

    long hash(byte[] bytes, int offset, int length) {
        return length > PAIR_BYTES ? hashPairs(bytes, offset, length) : hashOnePair(bytes, offset, length);
    }

    /** Up to {@link #PAIR_BYTES} bytes need no NH. Without the added secret, the empty value would always hash to 0. */
    long hashOnePair(byte[] bytes, int offset, int length) {
        long first = length < Long.BYTES ? Words.getPartial(bytes, offset, length) : Words.get(bytes, offset);
        long second = length < Long.BYTES ? 0 : Words.get(bytes, offset + length - Long.BYTES);
        return reduce(first, second, length) + secrets[0];
    }

    /** For more than {@link #PAIR_BYTES} bytes. The last pair ends at the last byte, and may overlap the pair before it. */
    long hashPairs(byte[] bytes, int offset, int length) {
        long first = Words.get(bytes, offset + length - PAIR_BYTES) + secrets[0];
        long second = Words.get(bytes, offset + length - Long.BYTES) + secrets[1];
        long low = first * second;
        long high = Math.unsignedMultiplyHigh(first, second);
        // With a constant bound, the JIT does not prepare the loop for thousands of rounds.
        for (int pair = 0; pair < MAX_BYTES / PAIR_BYTES - 1 && (pair + 1) * PAIR_BYTES < length; pair++) {
            first = Words.get(bytes, offset + pair * PAIR_BYTES) + secrets[2 * pair + 2];
            second = Words.get(bytes, offset + pair * PAIR_BYTES + Long.BYTES) + secrets[2 * pair + 3];
            low += first * second;
            high += Math.unsignedMultiplyHigh(first, second);
        }
        return reduce(low, high, length);
    }

    private long reduce(long low, long high, int length) {
        return Math.unsignedMultiplyHigh(low, lowFactor) + low * highFactor + high * lowFactor + length * lengthFactor;
    }
}
