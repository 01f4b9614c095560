package io.robustsketches.internal.format;

/** Maps doubles that hold whole numbers to longs and back without loss, so that small ones pack into few bits. */
public final class WholeDoubles {
    private static final long DENSE = 1L << 53;
    private static final long DENSE_BITS = Double.doubleToLongBits(0x1p53);
    private static final long LARGEST = toLong(Double.MAX_VALUE);

    private WholeDoubles() {}

    public static long toLong(double value) {
        double magnitude = Math.abs(value);
        if (magnitude < 0x1p53) {
            return (long) value;
        }
        long rank = DENSE + (Double.doubleToLongBits(magnitude) - DENSE_BITS);
        return value < 0 ? -rank : rank;
    }

    public static double toDouble(long rank) {
        if (rank > -DENSE && rank < DENSE) {
            return (double) rank;
        }
        if (rank > LARGEST || rank < -LARGEST) {
            throw ByteReader.damaged("a number is not finite");
        }
        return Math.copySign(Double.longBitsToDouble(Math.abs(rank) - DENSE + DENSE_BITS), (double) rank);
    }
}
