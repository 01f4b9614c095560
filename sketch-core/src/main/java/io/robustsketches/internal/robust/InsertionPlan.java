package io.robustsketches.internal.robust;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ExactCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Key;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Cuts each doubling of a stream into steps, and sizes the sketches of the {@link InsertionFramework} for them. Epsilon
 * is shared between the height of a step, the prefix that a late sketch never saw, and the sketches' noise.
 */
public final class InsertionPlan implements RobustPlan {
    /** Trino holds a frame's partition in memory anyway, and beside that, so many exact counts are little. */
    public static final int MIN_FRAME_KEYS = 250_000;

    /** The part of epsilon that rounding to the middle of a step may take. */
    static final double ROUNDING = 0.45;
    /** The part of epsilon that a missed prefix may cost. It is centred, so half of it counts. */
    private static final double MISSED_PREFIX = 0.16;
    /** The rest is noise. A stream has hundreds of steps, and all must hold, so it spans this many deviations. */
    private static final double NOISE_DEVIATIONS = 3.75;

    private static final double NOISE = 1 - ROUNDING - MISSED_PREFIX / 2;
    /** A distant epoch needs today's rows only roughly. The best width halves for every two epochs of distance. */
    private static final int EPOCHS_PER_HALVING = 2;

    private static final int MAX_HALVINGS = 5;

    private final Statistic statistic;
    private final double epsilon;
    private final Stepping stepping;
    private final Epochs epochs;
    private final int lookahead;
    private final int halvings;
    private final int[] widths;
    private final boolean capped;

    /** For p above 2, the widths shrink to fit {@code maxHeapBytes}, and the sketches' own doubt decides. */
    public InsertionPlan(Statistic statistic, double epsilon, double maxHeapBytes) {
        this.statistic = statistic;
        this.epsilon = epsilon;
        this.stepping = Stepping.of(statistic);
        double growth = statistic.stepGrowth(stepping.rounding * epsilon);
        this.epochs = new Epochs((int) Math.ceil(StrictMath.log(2) / StrictMath.log(growth)));
        this.lookahead = epochs.steps() * futureEpochs(statistic, epsilon);
        this.halvings = statistic.canWiden() ? MAX_HALVINGS : 0;
        this.widths = new int[epochs.steps()];
        double deviation = NOISE * epsilon / NOISE_DEVIATIONS;
        double[] wanted = IntStream.range(0, widths.length)
                .mapToDouble(step -> epochs.width(step, statistic, deviation, this::share))
                .toArray();
        double bytes = Arrays.stream(wanted).sum() * futureEpochs(statistic, epsilon) * statistic.heapBytesPerCell();
        double fit = statistic.dependsOnData() ? Math.min(1, maxHeapBytes / bytes) : 1;
        this.capped = fit < 1;
        Arrays.setAll(widths, step -> Math.ceilDiv(Statistic.toWidth(wanted[step] * fit), 1 << halvings) << halvings);
    }

    /** How many epochs ahead a sketch is started. */
    public static int futureEpochs(Statistic statistic, double epsilon) {
        return statistic.doublingsToForget(MISSED_PREFIX * epsilon);
    }

    /** The product of the shares before and after the mark, which is what a difference's variance follows. */
    private double share(int span) {
        double growth = threshold(span);
        return (growth - 1) / (growth * growth);
    }

    @Override
    public Statistic statistic() {
        return statistic;
    }

    @Override
    public boolean isCapped() {
        return capped;
    }

    /** On average over an epoch, since the widths of the sketches next in line differ from step to step. */
    @Override
    public double cells() {
        double epochCells = Arrays.stream(widths).asDoubleStream().sum();
        return IntStream.range(0, lookahead / epochs.steps())
                .mapToDouble(distance -> Math.scalb(epochCells, -halvings(distance * epochs.steps() + 1)))
                .sum();
    }

    /** The memory of a framework that has a {@link History}, and so keeps one epoch. */
    public double epochBytes() {
        return Arrays.stream(widths).asDoubleStream().sum() * statistic.heapBytesPerCell();
    }

    /** How many distinct values a growing frame counts exactly: all, if the framework would be too large to run. */
    public int frameKeys() {
        return epochBytes() > Limits.HEAP_BYTES
                ? Integer.MAX_VALUE
                : Math.max(MIN_FRAME_KEYS, CountTable.keysWithin((long) epochBytes()));
    }

    @Override
    public RobustFramework start(ExactCounts counts, Key key) {
        return stepping.start(this, counts, key, null);
    }

    @Override
    public RobustFramework read(ByteReader in, Key key) {
        return stepping.read(this, key, in);
    }

    Stepping stepping() {
        return stepping;
    }

    double epsilon() {
        return epsilon;
    }

    Epochs epochs() {
        return epochs;
    }

    /** How many steps ahead a sketch is started: the paper's optimisation that keeps only nearby epochs. */
    int lookahead() {
        return lookahead;
    }

    int width(int step, int reached) {
        return widths[step % widths.length] >> halvings(step - reached);
    }

    private int halvings(int distance) {
        return Math.min(halvings, (distance - 1) / (EPOCHS_PER_HALVING * epochs.steps()));
    }

    double threshold(int step) {
        return StrictMath.pow(2, (double) step / epochs.steps());
    }

    int stepOf(double value) {
        return (int) (epochs.steps() * StrictMath.log(Math.clamp(value, 1, Double.MAX_VALUE)) / StrictMath.log(2));
    }

    /** The value that is as near, in relative terms, to one end of the step as to the other. */
    double middle(int step) {
        return 2 / (1 / threshold(step) + 1 / threshold(step + 1)) * (1 + MISSED_PREFIX * epsilon / 4);
    }

    void checkDoubt(double value, double doubt) {
        statistic.checkDoubt(value, doubt, NOISE * epsilon);
    }
}
