package io.robustsketches.internal.hash;

import static jdk.incubator.vector.VectorOperators.ROL;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link SipHash} of many messages with one number of blocks, with the same bits. Loaded only where the vector module is present. */
final class VectorSipHash {
    private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    private static final long[] ZEROS = new long[Key.BATCH];

    private VectorSipHash() {}

    /** Two lanes without a rotate instruction are slower than scalar code. */
    static boolean isWorthwhile() {
        return LANES >= 4;
    }

    /**
     * Hashes as many leading messages as fill whole vectors, and returns how many. Each step waits for the one before, so two
     * sets of lanes, v and w, take turns. There is one loop body for all rounds: a helper would box its vectors.
     */
    static int hashAll(long low, long high, long[][] blocks, int count) {
        long[] hashes = blocks[0];
        // Hashing a few unused lanes costs less than hashing the last few messages one by one.
        int bound = Math.min(hashes.length, count + 2 * LANES - 3) / (2 * LANES) * (2 * LANES);
        for (int index = 0; index < bound; index += 2 * LANES) {
            LongVector v0 = LongVector.broadcast(SPECIES, low ^ SipHash.INITIAL_0);
            LongVector v1 = LongVector.broadcast(SPECIES, high ^ SipHash.INITIAL_1);
            LongVector v2 = LongVector.broadcast(SPECIES, low ^ SipHash.INITIAL_2);
            LongVector v3 = LongVector.broadcast(SPECIES, high ^ SipHash.INITIAL_3);
            LongVector w0 = v0;
            LongVector w1 = v1;
            LongVector w2 = v2;
            LongVector w3 = v3;
            // The four final rounds are like two more blocks of zeros.
            for (int step = 0; step < blocks.length + 2; step++) {
                long[] block = step < blocks.length ? blocks[step] : ZEROS;
                long finish = step == blocks.length ? 0xff : 0;
                v2 = v2.lanewise(XOR, finish);
                w2 = w2.lanewise(XOR, finish);
                LongVector vBlock = LongVector.fromArray(SPECIES, block, index);
                LongVector wBlock = LongVector.fromArray(SPECIES, block, index + LANES);
                v3 = v3.lanewise(XOR, vBlock);
                w3 = w3.lanewise(XOR, wBlock);
                for (int round = 0; round < 2; round++) {
                    v0 = v0.add(v1);
                    w0 = w0.add(w1);
                    v2 = v2.add(v3);
                    w2 = w2.add(w3);
                    v1 = v1.lanewise(ROL, 13).lanewise(XOR, v0);
                    w1 = w1.lanewise(ROL, 13).lanewise(XOR, w0);
                    v3 = v3.lanewise(ROL, 16).lanewise(XOR, v2);
                    w3 = w3.lanewise(ROL, 16).lanewise(XOR, w2);
                    v0 = v0.lanewise(ROL, 32).add(v3);
                    w0 = w0.lanewise(ROL, 32).add(w3);
                    v2 = v2.add(v1);
                    w2 = w2.add(w1);
                    v1 = v1.lanewise(ROL, 17).lanewise(XOR, v2);
                    w1 = w1.lanewise(ROL, 17).lanewise(XOR, w2);
                    v3 = v3.lanewise(ROL, 21).lanewise(XOR, v0);
                    w3 = w3.lanewise(ROL, 21).lanewise(XOR, w0);
                    v2 = v2.lanewise(ROL, 32);
                    w2 = w2.lanewise(ROL, 32);
                }
                v0 = v0.lanewise(XOR, vBlock);
                w0 = w0.lanewise(XOR, wBlock);
            }
            v0.lanewise(XOR, v1).lanewise(XOR, v2).lanewise(XOR, v3).intoArray(hashes, index);
            w0.lanewise(XOR, w1).lanewise(XOR, w2).lanewise(XOR, w3).intoArray(hashes, index + LANES);
        }
        return bound;
    }
}
