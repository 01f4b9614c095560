package io.robustsketches.internal.hash;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.function.LongSupplier;

/**
 * The hash of a key that is drawn after the rows are fixed, and is used for one query. Nobody can choose values for such
 * a key, so it is enough that no values collide under every key. It is several times cheaper than SipHash, and is no
 * pseudorandom function: nothing that it hashes may be stored.
 *
 * <p>Words go through a keyed permutation, so they never collide, and can be recovered. Other values go through {@link NhHash}, and the
 * longest through PolymurHash, under which two values of n bytes collide with probability at most n * 2^-60.2.
 */
public final class QueryHash {
    private final long inputMask;
    private final long innerOffset;
    private final NhHash nh;
    private final Hasher64 polymur;

    /** Takes independent secrets. */
    QueryHash(LongSupplier secrets) {
        this.inputMask = secrets.getAsLong();
        this.innerOffset = secrets.getAsLong();
        this.polymur = Hashing.polymurHash2_0(secrets.getAsLong(), secrets.getAsLong(), secrets.getAsLong());
        this.nh = new NhHash(secrets);
    }

    public long permute(long word) {
        return Bits.mix(Bits.mix(word ^ inputMask) + innerOffset);
    }

    long invert(long fingerprint) {
        return Bits.unmix(Bits.unmix(fingerprint) - innerOffset) ^ inputMask;
    }

    public long hash(byte[] bytes, int offset, int length) {
        return length == Long.BYTES ? permute(Words.get(bytes, offset)) : hashLongValue(bytes, offset, length);
    }

    /**
     * Hashes the values of a range of rows, which all lie in one array. Columns whose lengths are alike have loops of their
     * own, since the loop for all lengths can grow too large for the JIT to inline its calls.
     */
    public void hashAll(byte[] bytes, int[] offsets, int[] lengths, long[] hashes, int from, int to) {
        int row = hashWhileOnePair(bytes, offsets, lengths, hashes, from, to);
        row = hashWhileMorePairs(bytes, offsets, lengths, hashes, row, to);
        for (; row < to; row++) {
            hashes[row] = hash(bytes, offsets[row], lengths[row]);
        }
    }

    /** Returns the row at which it stopped. */
    private int hashWhileOnePair(byte[] bytes, int[] offsets, int[] lengths, long[] hashes, int from, int to) {
        int row = from;
        for (; row < to && lengths[row] <= NhHash.PAIR_BYTES; row++) {
            hashes[row] = lengths[row] == Long.BYTES
                    ? permute(Words.get(bytes, offsets[row]))
                    : Bits.mix(nh.hashOnePair(bytes, offsets[row], lengths[row]));
        }
        return row;
    }

    private int hashWhileMorePairs(byte[] bytes, int[] offsets, int[] lengths, long[] hashes, int from, int to) {
        int row = from;
        for (; row < to && lengths[row] > NhHash.PAIR_BYTES && lengths[row] <= NhHash.MAX_BYTES; row++) {
            hashes[row] = Bits.mix(nh.hashPairs(bytes, offsets[row], lengths[row]));
        }
        return row;
    }

    /** For a value that is not {@link ShortValues short}. Even with eight bytes, it must not meet a short value's padded word. */
    public long hashLongValue(byte[] bytes, int offset, int length) {
        // NH keeps values apart, but leaves patterns among them, which the mixer removes.
        return length <= NhHash.MAX_BYTES
                ? Bits.mix(nh.hash(bytes, offset, length))
                : polymur.hashBytesToLong(bytes, offset, length);
    }
}
