package io.robustsketches.internal.hash;

import static jdk.incubator.vector.VectorOperators.ROL;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link SipHash} of several words at once, with the same bits. Loaded only where the vector module is present. */
final class VectorSipHash {
    private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;

    private VectorSipHash() {}

    /** Two lanes without a rotate instruction are slower than scalar code. */
    static boolean isWorthwhile() {
        return SPECIES.length() >= 4;
    }

    /** Hashes as many leading words as fill whole vectors, in place, and returns how many. */
    static int hashAll(long low, long high, long[] words, int count) {
        int bound = SPECIES.loopBound(count);
        for (int index = 0; index < bound; index += SPECIES.length()) {
            LongVector block = LongVector.fromArray(SPECIES, words, index);
            LongVector v0 = LongVector.broadcast(SPECIES, low ^ SipHash.INITIAL_0);
            LongVector v1 = LongVector.broadcast(SPECIES, high ^ SipHash.INITIAL_1);
            LongVector v2 = LongVector.broadcast(SPECIES, low ^ SipHash.INITIAL_2);
            LongVector v3 = block.lanewise(XOR, high ^ SipHash.INITIAL_3);
            // One loop body for all rounds: a helper that took vectors would box them.
            for (int round = 0; round < 8; round++) {
                v0 = v0.add(v1);
                v2 = v2.add(v3);
                v1 = v1.lanewise(ROL, 13).lanewise(XOR, v0);
                v3 = v3.lanewise(ROL, 16).lanewise(XOR, v2);
                v0 = v0.lanewise(ROL, 32).add(v3);
                v2 = v2.add(v1);
                v1 = v1.lanewise(ROL, 17).lanewise(XOR, v2);
                v3 = v3.lanewise(ROL, 21).lanewise(XOR, v0);
                v2 = v2.lanewise(ROL, 32);
                if (round == 1) {
                    v0 = v0.lanewise(XOR, block);
                    v3 = v3.lanewise(XOR, SipHash.WORD_ENDING);
                } else if (round == 3) {
                    v0 = v0.lanewise(XOR, SipHash.WORD_ENDING);
                    v2 = v2.lanewise(XOR, 0xffL);
                }
            }
            v0.lanewise(XOR, v1).lanewise(XOR, v2).lanewise(XOR, v3).intoArray(words, index);
        }
        return bound;
    }
}
