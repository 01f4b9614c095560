package io.robustsketches.internal.estimator;

/** F_p, the sum over values of {@code |count|^p}. Each range of p has a sketch, and a subclass, of its own. */
public abstract class Moment implements Statistic {
    public final double p;
    private final Sizing sizing;
    private final int heapBytesPerCell;
    private final int storedBytesPerCell;

    protected Moment(double p, Sizing sizing, int heapBytesPerCell, int storedBytesPerCell) {
        this.p = p;
        this.sizing = sizing;
        this.heapBytesPerCell = heapBytesPerCell;
        this.storedBytesPerCell = storedBytesPerCell;
    }

    @Override
    public final Sizing sizing() {
        return sizing;
    }

    @Override
    public final int heapBytesPerCell() {
        return heapBytesPerCell;
    }

    @Override
    public final int storedBytesPerCell() {
        return storedBytesPerCell;
    }

    @Override
    public double term(long count) {
        double magnitude = Math.abs((double) count);
        return magnitude <= 1 ? magnitude : Math.pow(magnitude, p);
    }

    @Override
    public final double fromTerms(double sum, long rows) {
        return sum;
    }

    @Override
    public final double scale(double value) {
        return value;
    }

    @Override
    public final Range promised(double estimate, double epsilon) {
        return new Range(estimate / (1 + epsilon), estimate / (1 - epsilon));
    }

    @Override
    public final Range possibleChange(double rows, double added) {
        if (added == 0) {
            return new Range(0, 0);
        }
        return Range.between(
                added, rows == 0 ? Math.pow(added, p) : Math.pow(rows, p) * Math.expm1(p * Math.log1p(added / rows)));
    }

    /** Up to p = 1, F_p is subadditive. Above, it is superadditive, and its p-th root obeys the triangle inequality. */
    @Override
    public final Range possibleChange(Range base, double added, double share, boolean anyDeleted) {
        double most = p <= 1 || base.upper() == 0
                ? added
                : base.upper() * Math.expm1(p * Math.log1p(Math.pow(added / base.upper(), 1 / p)));
        return new Range(anyDeleted ? -most : p < 1 ? 0 : added, most);
    }

    @Override
    public Clock clock() {
        return Clock.VALUE;
    }

    @Override
    public final double stepGrowth(double error) {
        return (1 + error) / (1 - error);
    }

    /** Missing a prefix with a share d of F_p costs a relative error of up to d for p &le; 1, and p * d^(1/p) above. */
    @Override
    public final int doublingsToForget(double error) {
        double power = Math.max(1, p);
        return (int) Math.ceil(power * StrictMath.log(power / error) / StrictMath.log(2));
    }

    /**
     * For 1 &le; p &le; 2, a block with a share s of F_p can later account for p * s^(1/p), if its values turn heavy.
     * So s is about (epsilon / p)^p. Above 2 that would take more blocks than rows, so the blocks are those of p = 2,
     * and a query fails if the block at the edge holds more than epsilon of the answer. Frozen by the stored format.
     */
    @Override
    public final double finestShare(double epsilon) {
        double power = Math.clamp(p, 1, 2);
        return Math.min(epsilon / 2, 0.8 * StrictMath.pow(epsilon / power, power));
    }

    /**
     * Above p = 1, a block's own F_p bounds what it can ever add. Up to p = 1, the paper uses F_p(block + suffix) -
     * F_p(suffix) instead, which is smaller and can only shrink.
     */
    @Override
    public final boolean isLight(Summand block, Suffix suffix, double share) {
        return p > 1
                ? suffix.massOf(block) <= share * suffix.recentMass()
                : Math.abs(suffix.estimateWith(block) - suffix.estimate()) <= share * suffix.estimate();
    }

    @Override
    public final double blockWeight(Sketch block, long rows) {
        return block.mass();
    }
}
