package io.robustsketches.internal.hash;

import java.security.SecureRandom;
import java.util.PrimitiveIterator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A 128-bit secret, and the hash that it keys. A value's hash is called its fingerprint. This is a class, not a record,
 * so that no {@code toString} prints it.
 */
public final class Key {
    /** The most that are hashed at once: enough to fill the vector unit's pipeline, and few enough for the first-level cache. */
    public static final int BATCH = 256;

    private static final Key SEED_EXPANSION = new Key(0x726f627573742d73L, 0x6b6574636865732eL);
    private static final long DERIVATION_TWEAK = 0xee;
    private static final long QUERY_TWEAK = 0xdd;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final long low;
    private final long high;

    /** Null for a key that may outlive a query, which hashes with SipHash. */
    final @Nullable QueryHash queryHash;

    public Key(long low, long high) {
        this(low, high, null);
    }

    private Key(long low, long high, @Nullable QueryHash queryHash) {
        this.low = low;
        this.high = high;
        this.queryHash = queryHash;
    }

    /** The same secret with the cheaper {@link QueryHash}. It must be new for each query, and cannot be stored. */
    public Key forOneQuery() {
        PrimitiveIterator.OfLong secrets = LongStream.iterate(0, number -> number + 1)
                .map(number -> SipHash.hash(low, high ^ QUERY_TWEAK, number))
                .iterator();
        return new Key(low, high, new QueryHash(secrets::nextLong));
    }

    public @Nullable QueryHash queryHash() {
        return queryHash;
    }

    public boolean isForOneQuery() {
        return queryHash != null;
    }

    public static Key fromSeed(long seed) {
        return new Key(SEED_EXPANSION.fingerprint(seed), SEED_EXPANSION.derive(seed));
    }

    public static Key random() {
        return new Key(RANDOM.nextLong(), RANDOM.nextLong());
    }

    public long low() {
        return low;
    }

    public long high() {
        return high;
    }

    /** Equals the fingerprint of the word's eight little-endian bytes. */
    public long fingerprint(long word) {
        return queryHash == null ? SipHash.hash(low, high, word) : queryHash.permute(word);
    }

    public long fingerprint(byte[] bytes, int offset, int length) {
        return queryHash == null
                ? SipHash.hash(low, high, bytes, offset, length)
                : queryHash.hash(bytes, offset, length);
    }

    /** Replaces each of the first {@code count} words, at most a batch, with its SipHash. The rest may change too. */
    public void sipHashAll(long[] words, int count) {
        SipHash.hashAll(low, high, words, count);
    }

    /** The salt of one sketch, independent of every other sketch's and of all fingerprints. */
    public long derive(long instance) {
        return SipHash.hash(low, high ^ DERIVATION_TWEAK, instance);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && low == key.low && high == key.high && isForOneQuery() == key.isForOneQuery();
    }

    @Override
    public int hashCode() {
        return Long.hashCode(derive(-1));
    }

    @Override
    public String toString() {
        return "Key[secret]";
    }
}
