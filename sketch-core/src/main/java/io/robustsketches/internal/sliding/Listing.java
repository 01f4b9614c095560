package io.robustsketches.internal.sliding;

import io.robustsketches.internal.hash.Bits;

/**
 * A stage between exact rows and sketched blocks, for p above 2. On flat data, sketched blocks that keep the promise are
 * larger than their rows. So while they fit, one level of blocks lists short fingerprints without their positions, and a
 * reading puts them into a single sketch as wide as the plain aggregate's.
 */
public record Listing(SlidingPlan.Level level, long maxRows) {
    /** Two values agree in this many bytes far more seldom than they share a cell of any sketch. */
    static final int FINGERPRINT_BYTES = 5;
    /** Few, because a row with its position takes twice the bytes of a listed one. */
    static final int KEPT_ROWS = 1 << 16;
    /** What fits in 63 MB beside the kept rows. */
    static final long MAX_ROWS = 12_000_000;

    private static final long STORED_BITS = (1L << (Byte.SIZE * FINGERPRINT_BYTES)) - 1;

    /** Keeps the low bytes, and makes up the others from them, as sketches need all bits uniform. */
    static long shorten(long fingerprint) {
        long stored = fingerprint & STORED_BITS;
        return stored | (Bits.mix(stored) & ~STORED_BITS);
    }
}
