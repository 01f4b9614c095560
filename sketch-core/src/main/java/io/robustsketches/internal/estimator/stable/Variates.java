package io.robustsketches.internal.estimator.stable;

import io.robustsketches.internal.Memo;
import io.robustsketches.internal.hash.Bits;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * Stable variates from a table of their quantiles, scaled and rounded to whole numbers. Their sums are then exact up to
 * 2^53, and pack into few bytes. Stable sums are carried by their rare, huge terms, so the cells of the tail open into a
 * finer table, and so on down to a probability of 2^-45.
 */
public final class Variates {
    /** The bits that pick a quantile. One more, above them, is the sign of a symmetric variate. */
    public static final int QUANTILE_BITS = 10;
    /** What a skewed variate is multiplied by. */
    public static final double SKEWED_SCALE = 16;

    /** Where no common variate is larger, the sums start as 32-bit cells. */
    static final int INT_LIMIT = 1 << 18;

    private static final int CELLS = 1 << QUANTILE_BITS;
    private static final int TAIL_CELLS = 8;
    private static final int DEPTH = 5;

    private static final Memo<Double, Variates> SYMMETRIC = new Memo<>();

    /** The coarsest table, and again with the other sign. Its tail is 0, and is drawn apart. */
    private final double[] common = new double[2 * CELLS];

    final int[] commonInts = new int[2 * CELLS];
    private final double maxCommon;

    private final double[] levels = new double[(DEPTH + 1) * CELLS];
    private final double otherSign;

    private Variates(DoubleUnaryOperator quantile, double otherSign) {
        this.otherSign = otherSign;
        double cell = 1.0 / CELLS;
        for (int level = 0; level <= DEPTH; level++, cell *= (double) TAIL_CELLS / CELLS) {
            for (int index = 0; index < CELLS; index++) {
                levels[level * CELLS + index] = Math.rint(quantile.applyAsDouble((index + 0.5) * cell));
            }
        }
        Arrays.setAll(common, bits -> bits % CELLS < TAIL_CELLS ? 0 : signed(bits, levels[bits % CELLS]));
        Arrays.setAll(commonInts, bits -> (int) common[bits]);
        maxCommon = Arrays.stream(common).map(Math::abs).max().orElseThrow();
    }

    static Variates symmetric(double p) {
        return SYMMETRIC.get(p, () -> computeSymmetric(p));
    }

    private static Variates computeSymmetric(double p) {
        double power = (1 - p) / p;
        StableQuantiles logarithms = new StableQuantiles(
                uniform -> {
                    double angle = (1 - uniform) * Math.PI / 2;
                    return StrictMath.log(StrictMath.sin(p * angle))
                            - StrictMath.log(StrictMath.sin(uniform * Math.PI / 2)) / p
                            + StrictMath.log(StrictMath.cos((1 - p) * angle)) * power;
                },
                -power);
        return new Variates(chance -> scale(p) * StrictMath.exp(logarithms.applyAsDouble(chance)), -1);
    }

    /** What a symmetric variate is multiplied by: enough that only about one in 2,000 rounds to zero. */
    static double scale(double p) {
        return Math.scalb(1.0, (int) Math.ceil(p < 1 ? 6 + 4 / p : 10));
    }

    /** The 1-stable variable X with a heavy left tail for which the mean of exp(tX) is t^t. */
    public static Variates skewed() {
        StableQuantiles negated = new StableQuantiles(
                uniform -> {
                    double angle = Math.PI * uniform;
                    double rest = Math.PI - angle;
                    return rest / StrictMath.tan(angle) - StrictMath.log(StrictMath.sin(angle) / rest);
                },
                -1);
        return new Variates(chance -> -SKEWED_SCALE * negated.applyAsDouble(chance), 1);
    }

    boolean is32Bit() {
        return maxCommon < INT_LIMIT;
    }

    /** The largest magnitude outside the tail. */
    double maxCommon() {
        return maxCommon;
    }

    /** The bits that tell the tail apart, for so many draws that lie so many bits from each other. */
    static long tailBits(int draws, int spacing) {
        long bits = 0;
        for (int draw = 0; draw < draws; draw++) {
            bits |= (long) (CELLS - TAIL_CELLS) << (draw * spacing);
        }
        return bits;
    }

    /** For each draw that falls into the tail, the bit above its own: adding the mask carries there unless they are all zero. */
    static long tails(long bits, long tailBits) {
        return ~((bits & tailBits) + tailBits) & (tailBits << 1) & ~tailBits;
    }

    /** Draws by the lowest bits, and gives 0 for the tail. */
    double drawCommon(long bits) {
        return common[(int) bits & (common.length - 1)];
    }

    public int drawInt(long bits) {
        return commonInts[(int) bits & (commonInts.length - 1)];
    }

    /** Draws by the lowest bits, and by more from the seed if those fall into the tail. */
    public double draw(long bits, long seed) {
        int index = (int) bits & (CELLS - 1);
        if (index >= TAIL_CELLS) {
            return drawCommon(bits);
        }
        int level = 0;
        for (long more = Bits.mix(seed); index < TAIL_CELLS && level < DEPTH; level++, more >>>= QUANTILE_BITS) {
            index = (int) more & (CELLS - 1);
        }
        return signed(bits, levels[level * CELLS + index]);
    }

    /** Receives a cell of the table. */
    @FunctionalInterface
    interface Cells {
        void visit(double magnitude, double chance);
    }

    /** Every magnitude that a symmetric variate can have, from the smallest. */
    void forEachRising(Cells cells) {
        double chance = 1.0 / CELLS;
        for (int level = 0; level <= DEPTH; level++, chance *= (double) TAIL_CELLS / CELLS) {
            for (int index = CELLS - 1; index >= (level < DEPTH ? TAIL_CELLS : 0); index--) {
                cells.visit(levels[level * CELLS + index], chance);
            }
        }
    }

    private double signed(long bits, double value) {
        return (bits & CELLS) == 0 ? value : otherSign * value;
    }
}
