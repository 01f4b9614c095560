package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Key;
import java.util.List;
import java.util.stream.IntStream;

/** Sizes the sketches of the {@link TurnstileFramework}: one for each twist, and one to watch after the last. */
public final class TurnstilePlan implements RobustPlan {
    /** How far, as a part of epsilon, a reading may stray from the published answer. The rest is for noise. */
    private static final double BAND = 0.5;

    /** Standard deviations of noise within the rest of epsilon, up to format version 2. Frozen by the stored format. */
    private static final double FIRST_DEVIATIONS = 3.3;

    /**
     * All twists must hold together, and the largest of n normal errors is near sqrt(2 ln n) deviations. A twist's sketch is
     * read after many batches, and counts as this many errors: see the study {@code twists}. Frozen by the stored format.
     */
    private static final double ERRORS_PER_TWIST = 10;
    /** The share of the statistic, as a part of epsilon, that the rows of one twist may have on their own. */
    private static final double SHARE_PER_TWIST = 1;
    /** The paper needs the weight of the rows since a mark only to a constant factor. */
    private static final double METER_DEVIATION = 0.15;

    private final Statistic statistic;
    private final double epsilon;
    private final long maxTwists;
    private final Epochs epochs;
    private final double deviations;

    /** Sized for all twists together. Where that would not fit, it narrows toward the widths of version 2 until it does. */
    public static TurnstilePlan of(Statistic statistic, double epsilon, long maxTwists) {
        double deviations = Math.sqrt(2 * StrictMath.log(ERRORS_PER_TWIST * (double) maxTwists));
        TurnstilePlan plan = new TurnstilePlan(statistic, epsilon, maxTwists, Math.max(FIRST_DEVIATIONS, deviations));
        while (!plan.fits() && plan.formatVersion() > 2) {
            plan = new TurnstilePlan(statistic, epsilon, maxTwists, Math.max(FIRST_DEVIATIONS, plan.deviations - 0.05));
        }
        return plan;
    }

    private TurnstilePlan(Statistic statistic, double epsilon, long maxTwists, double deviations) {
        this.deviations = deviations;
        this.statistic = statistic;
        this.epsilon = epsilon;
        this.maxTwists = maxTwists;
        this.epochs = Epochs.binary(Math.max(2, Integer.highestOneBit((int) (1 / (SHARE_PER_TWIST * epsilon)))));
    }

    @Override
    public Statistic statistic() {
        return statistic;
    }

    @Override
    public int sketches() {
        return (int) lastStep();
    }

    @Override
    public double cells() {
        double epochCells =
                IntStream.range(0, epochs.steps()).mapToDouble(this::width).sum();
        return epochCells * lastStep() / epochs.steps();
    }

    @Override
    public RobustFramework start(ExactStatistic counts, Key key) {
        return TurnstileFramework.start(this, key, counts);
    }

    @Override
    public List<SketchSlot> firstBatchSlots(Key key, long origin) {
        return IntStream.rangeClosed(0, sketches())
                .mapToObj(step -> new SketchSlot(key.derive(step), width(step)))
                .toList();
    }

    @Override
    public RobustFramework start(Batch countsAndSketches, Key key) {
        return TurnstileFramework.start(this, key, countsAndSketches);
    }

    @Override
    public RobustFramework read(ByteReader in, Key key) {
        return TurnstileFramework.read(
                in.version() > 2 ? this : new TurnstilePlan(statistic, epsilon, maxTwists, FIRST_DEVIATIONS), key, in);
    }

    @Override
    public boolean takesDeletions() {
        return true;
    }

    int formatVersion() {
        return deviations > FIRST_DEVIATIONS ? 3 : 2;
    }

    Epochs epochs() {
        return epochs;
    }

    long maxTwists() {
        return maxTwists;
    }

    /** Rounded up to a tracker, so that an estimator that is passed over always has a successor. */
    double lastStep() {
        return (Math.floor((double) maxTwists / epochs.steps()) + 1) * epochs.steps();
    }

    int width(int step) {
        double deviation = (1 - BAND) * epsilon / deviations;
        return Statistic.toWidth(
                epochs.width(step, statistic.sizing(), deviation, span -> share(span) / (1 + share(span))));
    }

    int meterWidth() {
        return Statistic.toWidth(statistic.sizing().tracker(METER_DEVIATION));
    }

    double share(int span) {
        return SHARE_PER_TWIST * epsilon * span;
    }

    boolean isInBand(double reading, double published) {
        return Math.abs(reading - published) <= BAND * epsilon * reading;
    }

    void checkErrorBound(double value, double errorBound) {
        statistic.checkErrorBound(value, errorBound, (1 - BAND) * epsilon / 2);
    }
}
