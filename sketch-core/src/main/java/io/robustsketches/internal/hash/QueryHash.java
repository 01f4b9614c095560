package io.robustsketches.internal.hash;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import java.util.function.LongUnaryOperator;

/**
 * The hash of a key that is drawn after the rows are fixed, and is used for one query. Nobody can choose values for such
 * a key, so it is enough that no values collide under every key. It is several times cheaper than SipHash, and is no
 * pseudorandom function: nothing that it hashes may be stored.
 *
 * <p>Words go through a keyed permutation, so they never collide, and can be recovered. Other values go through
 * PolymurHash, under which two values of n bytes collide with probability at most n * 2^-60.2.
 */
public final class QueryHash {
    private final long inputMask;
    private final long innerOffset;
    private final Hasher64 polymur;

    /** Takes independent secrets by their number. */
    QueryHash(LongUnaryOperator secrets) {
        this.inputMask = secrets.applyAsLong(0);
        this.innerOffset = secrets.applyAsLong(1);
        this.polymur = Hashing.polymurHash2_0(secrets.applyAsLong(2), secrets.applyAsLong(3), secrets.applyAsLong(4));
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

    /** For a value that is not {@link ShortValues short}. Even with eight bytes, it must not meet a short value's padded word. */
    public long hashLongValue(byte[] bytes, int offset, int length) {
        return polymur.hashBytesToLong(bytes, offset, length);
    }
}
