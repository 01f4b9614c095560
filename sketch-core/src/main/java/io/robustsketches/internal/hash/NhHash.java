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

    /**
     * For more than {@link #PAIR_BYTES} bytes. Pair 0 ends at the last byte, and may overlap another. The JIT does not unroll a
     * loop over so few pairs, so those of the first 128 bytes are written out.
     */
    long hashPairs(byte[] bytes, int offset, int length) {
        int last = offset + length - PAIR_BYTES;
        long low = lowProduct(bytes, last, 0) + lowProduct(bytes, offset, 1);
        long high = highProduct(bytes, last, 0) + highProduct(bytes, offset, 1);
        if (length > 2 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + PAIR_BYTES, 2);
            high += highProduct(bytes, offset + PAIR_BYTES, 2);
        }
        if (length > 3 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + 2 * PAIR_BYTES, 3);
            high += highProduct(bytes, offset + 2 * PAIR_BYTES, 3);
        }
        if (length > 4 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + 3 * PAIR_BYTES, 4);
            high += highProduct(bytes, offset + 3 * PAIR_BYTES, 4);
        }
        if (length > 5 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + 4 * PAIR_BYTES, 5);
            high += highProduct(bytes, offset + 4 * PAIR_BYTES, 5);
        }
        if (length > 6 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + 5 * PAIR_BYTES, 6);
            high += highProduct(bytes, offset + 5 * PAIR_BYTES, 6);
        }
        if (length > 7 * PAIR_BYTES) {
            low += lowProduct(bytes, offset + 6 * PAIR_BYTES, 7);
            high += highProduct(bytes, offset + 6 * PAIR_BYTES, 7);
        }
        // With a constant bound, the JIT does not prepare the loop for thousands of rounds.
        for (int pair = 8; pair < MAX_BYTES / PAIR_BYTES && length > pair * PAIR_BYTES; pair++) {
            low += lowProduct(bytes, offset + (pair - 1) * PAIR_BYTES, pair);
            high += highProduct(bytes, offset + (pair - 1) * PAIR_BYTES, pair);
        }
        return reduce(low, high, length);
    }

    private long lowProduct(byte[] bytes, int start, int pair) {
        return (Words.get(bytes, start) + secrets[2 * pair])
                * (Words.get(bytes, start + Long.BYTES) + secrets[2 * pair + 1]);
    }

    private long highProduct(byte[] bytes, int start, int pair) {
        return Math.unsignedMultiplyHigh(
                Words.get(bytes, start) + secrets[2 * pair],
                Words.get(bytes, start + Long.BYTES) + secrets[2 * pair + 1]);
    }

    private long reduce(long low, long high, int length) {
        return Math.unsignedMultiplyHigh(low, lowFactor) + low * highFactor + high * lowFactor + length * lengthFactor;
    }
}
