package io.robustsketches.internal.hash;

import java.util.Arrays;

/**
 * Reversible fingerprints for values of up to eight bytes, so that a heavy hitter can be recovered from counters alone.
 * With SipHash, the permutation is a Feistel network. Two rounds make the top half pseudorandom, and that half goes
 * into every choice of a counter or a sign.
 */
public final class ShortValues {
    private static final int ROUNDS = 2;
    private static final long HALF = 0xffff_ffffL;
    /** Pads values to a word. It never occurs in UTF-8, so all short text fits. */
    private static final byte PADDING = (byte) 0xff;

    private ShortValues() {}

    public static boolean fits(byte[] bytes, int offset, int length) {
        return length == 0 || (length <= Long.BYTES && bytes[offset + length - 1] != PADDING);
    }

    public static boolean isShort(boolean isWord, byte[] bytes, int offset, int length) {
        return isWord || fits(bytes, offset, length);
    }

    /** The fingerprint that a sketch of heavy hitters gives any value: reversible if the value is short. */
    public static long fingerprint(Key key, boolean isWord, byte[] bytes, int offset, int length) {
        if (isShort(isWord, bytes, offset, length)) {
            return encrypt(key, pack(bytes, offset, length));
        }
        return key.queryHash == null
                ? key.fingerprint(bytes, offset, length)
                : key.queryHash.hashLongValue(bytes, offset, length);
    }

    public static long pack(byte[] bytes, int offset, int length) {
        if (length == Long.BYTES) {
            return Words.get(bytes, offset);
        }
        return Words.getPartial(bytes, offset, length) | -1L << (Byte.SIZE * length);
    }

    public static long encrypt(Key key, long word) {
        if (key.queryHash != null) {
            return key.queryHash.permute(word);
        }
        for (long round = 0; round < ROUNDS; round++) {
            word = Long.rotateLeft(word, 32) ^ (key.fingerprint(word >>> 32 | round << 32) & ~HALF);
        }
        return word;
    }

    /** For a key that uses SipHash. */
    public static void encryptAll(Key key, long[] words, long[] scratch, int count) {

        for (long round = 0; round < ROUNDS; round++) {
            long label = round << 32;
            for (int index = 0; index < count; index++) {
                scratch[index] = words[index] >>> 32 | label;
            }
            key.sipHashAll(scratch, count);
            for (int index = 0; index < count; index++) {
                words[index] = Long.rotateLeft(words[index], 32) ^ (scratch[index] & ~HALF);
            }
        }
    }

    /** The encoded value behind a fingerprint. */
    public static byte[] decrypt(Key key, boolean isWord, long fingerprint) {
        long word = key.queryHash == null ? invertFeistel(key, fingerprint) : key.queryHash.invert(fingerprint);
        int padding = isWord ? 0 : Long.numberOfLeadingZeros(~word) / Byte.SIZE;
        return Arrays.copyOf(Words.toBytes(word), Long.BYTES - padding);
    }

    private static long invertFeistel(Key key, long word) {
        for (long round = ROUNDS - 1; round >= 0; round--) {
            word = Long.rotateLeft(word ^ (key.fingerprint((word & HALF) | round << 32) & ~HALF), 32);
        }
        return word;
    }
}
