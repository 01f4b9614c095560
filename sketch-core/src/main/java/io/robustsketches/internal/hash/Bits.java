package io.robustsketches.internal.hash;

/** Cheap ways to spread a fingerprint, which is already secret and uniform, over the cells of many sketches. */
public final class Bits {
    /** The odd number nearest to 2^64 divided by the golden ratio. */
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private static final long FIRST_FACTOR = 0xbf58476d1ce4e5b9L;
    private static final long SECOND_FACTOR = 0x94d049bb133111ebL;
    private static final long FIRST_INVERSE = inverse(FIRST_FACTOR);
    private static final long SECOND_INVERSE = inverse(SECOND_FACTOR);

    private Bits() {}

    /** Stafford's 13th mixer: a bijection in which every input bit reaches every output bit. */
    public static long mix(long bits) {
        bits = (bits ^ (bits >>> 30)) * FIRST_FACTOR;
        bits = (bits ^ (bits >>> 27)) * SECOND_FACTOR;
        return bits ^ (bits >>> 31);
    }

    /** The inverse of {@link #mix}. */
    static long unmix(long bits) {
        bits = (bits ^ (bits >>> 31) ^ (bits >>> 62)) * SECOND_INVERSE;
        bits = (bits ^ (bits >>> 27) ^ (bits >>> 54)) * FIRST_INVERSE;
        return bits ^ (bits >>> 30) ^ (bits >>> 60);
    }

    /**
     * Fingerprints are uniform already, so a sketch hashes them anew just by multiplying with its own secret odd number,
     * and uses the upper bits of the product.
     */
    public static long multiplier(long salt) {
        return mix(salt + GOLDEN) | 1;
    }

    /**
     * Picks a cell by the top 32 bits. Cell {@code i} of {@code k * width} lies inside cell {@code i / k} of {@code
     * width}, which is what lets a wide sketch fold into a narrow one.
     */
    public static int cell(long bits, int width) {
        return (int) (((bits >>> 32) * width) >>> 32);
    }

    /** The weight, negated if the given bit is set. */
    public static long signed(long weight, long bits, int bit) {
        long mask = (bits << (63 - bit)) >> 63;
        return (weight ^ mask) - mask;
    }

    /** The inverse of an odd number modulo 2^64. Each step of Newton's method doubles the correct bits, from three. */
    public static long inverse(long odd) {
        long inverse = odd;
        for (int step = 0; step < 5; step++) {
            inverse *= 2 - odd * inverse;
        }
        return inverse;
    }
}
