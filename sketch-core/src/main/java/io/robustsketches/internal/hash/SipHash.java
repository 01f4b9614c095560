package io.robustsketches.internal.hash;

import java.util.stream.LongStream;

/**
 * SipHash-2-4 (Aumasson and Bernstein). Libraries allocate a hasher for each value, which costs more than the rest of
 * a row; here the state is an object that never escapes, so the JIT keeps it in registers.
 */
final class SipHash {
    static final long INITIAL_0 = 0x736f6d6570736575L;
    static final long INITIAL_1 = 0x646f72616e646f6dL;
    static final long INITIAL_2 = 0x6c7967656e657261L;
    static final long INITIAL_3 = 0x7465646279746573L;
    /** The block that ends an eight-byte message: no bytes, and the length. */
    private static final long WORD_ENDING = (long) Long.BYTES << 56;

    private static final long[] WORD_ENDINGS =
            LongStream.generate(() -> WORD_ENDING).limit(Key.BATCH).toArray();

    private static final boolean VECTORS =
            ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent() && VectorSipHash.isWorthwhile();

    private long v0;
    private long v1;
    private long v2;
    private long v3;

    private SipHash(long low, long high) {
        v0 = low ^ INITIAL_0;
        v1 = high ^ INITIAL_1;
        v2 = low ^ INITIAL_2;
        v3 = high ^ INITIAL_3;
    }

    static long hash(long low, long high, long word) {

        SipHash state = new SipHash(low, high);
        state.absorb(word);
        state.absorb(WORD_ENDING);
        return state.finish();
    }

    static long hash(long low, long high, byte[] bytes, int offset, int length) {
        SipHash state = new SipHash(low, high);
        for (int index = offset; index <= offset + length - Long.BYTES; index += Long.BYTES) {
            state.absorb(Words.get(bytes, index));
        }
        state.absorb(lastBlock(bytes, offset, length));
        return state.finish();
    }

    /** The bytes that fill no whole block, and the length. */
    static long lastBlock(byte[] bytes, int offset, int length) {
        return Words.getPartial(bytes, offset + (length & -Long.BYTES), length & (Long.BYTES - 1))
                | (long) length << 56;
    }

    /** Hashes up to a batch of words, in place. */
    static void hashAll(long low, long high, long[] words, int count) {
        hashAll(low, high, new long[][] {words, WORD_ENDINGS}, count);
    }

    /** Hashes messages that are given block by block, in place of their first. What follows them there may change too. */
    static void hashAll(long low, long high, long[][] blocks, int count) {
        int done = VECTORS ? VectorSipHash.hashAll(low, high, blocks, count) : 0;
        for (int index = done; index < count; index++) {
            SipHash state = new SipHash(low, high);
            for (long[] block : blocks) {
                state.absorb(block[index]);
            }
            blocks[0][index] = state.finish();
        }
    }

    private void absorb(long block) {
        v3 ^= block;
        round();
        round();
        v0 ^= block;
    }

    private long finish() {
        v2 ^= 0xff;
        round();
        round();
        round();
        round();
        return v0 ^ v1 ^ v2 ^ v3;
    }

    private void round() {
        v0 += v1;
        v2 += v3;
        v1 = Long.rotateLeft(v1, 13) ^ v0;
        v3 = Long.rotateLeft(v3, 16) ^ v2;
        v0 = Long.rotateLeft(v0, 32) + v3;
        v2 += v1;
        v1 = Long.rotateLeft(v1, 17) ^ v2;
        v3 = Long.rotateLeft(v3, 21) ^ v0;
        v2 = Long.rotateLeft(v2, 32);
    }
}
