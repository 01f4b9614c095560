package io.robustsketches.internal.robust;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Sizes the sketches of the {@link InsertionFramework}, for each step of a {@link Layout} and each distance from it. */
public final class InsertionPlan implements RobustPlan {
    /** Trino holds a frame's partition in memory anyway, and beside that, so many exact counts are little. */
    public static final int MIN_FRAME_EXACT_VALUES = 250_000;

    /**
     * The present rows are a small share of a distant step, so its sketch may be narrow. The best width halves for
     * every two doublings of distance. Frozen by the stored format.
     */
    private static final int DOUBLINGS_PER_HALVING = 2;

    private static final int MAX_HALVINGS = 5;

    private final Statistic statistic;
    private final double epsilon;
    private final double maxHeapBytes;
    private final Layout layout;
    private final int lookahead;
    private final int halvings;
    private final int[] widths;
    private final boolean capped;

    /** For p above 2, the widths shrink to fit {@code maxHeapBytes}, and the sketches' own error bound decides. */
    private InsertionPlan(Statistic statistic, double epsilon, double maxHeapBytes, Layout layout) {
        this.statistic = statistic;
        this.epsilon = epsilon;
        this.maxHeapBytes = maxHeapBytes;
        this.layout = layout;
        this.lookahead =
                Math.max(layout.epochs().steps(), layout.stepsPerDoubling() * futureDoublings(statistic, epsilon));
        this.halvings = statistic.canWiden() ? MAX_HALVINGS : 0;
        double[] wanted = layout.widths();
        double bytes = Arrays.stream(wanted).sum() * futureDoublings(statistic, epsilon) * statistic.heapBytesPerCell();
        double fit = statistic.dependsOnData() ? Math.min(1, maxHeapBytes / bytes) : 1;
        this.capped = fit < 1;
        this.widths = Arrays.stream(wanted)
                .mapToInt(width -> Math.ceilDiv(Statistic.toWidth(width * fit), 1 << halvings) << halvings)
                .toArray();
    }

    /** In the first layout, which starts the sketches of a whole doubling at once, as a {@link History} needs. */
    public static InsertionPlan forFrames(Statistic statistic, double epsilon, double maxHeapBytes) {
        return new InsertionPlan(statistic, epsilon, maxHeapBytes, Layout.first(statistic, epsilon));
    }

    /** In the smallest layout, unless it is the budget that decides the size. */
    public static InsertionPlan forMonitors(Statistic statistic, double epsilon, double maxHeapBytes) {
        InsertionPlan first = forFrames(statistic, epsilon, maxHeapBytes);
        // Searching the layouts of a plan that is far too large would itself take long.
        boolean isSettled = statistic.dependsOnData() || first.heapBytes() > 8 * Limits.HEAP_BYTES;
        return isSettled
                ? first
                : new InsertionPlan(statistic, epsilon, maxHeapBytes, Layout.smallest(statistic, epsilon));
    }

    /** The special case with a tracker for every step, which {@link #forMonitors} takes where it is the smallest. */
    public static InsertionPlan switching(Statistic statistic, double epsilon) {
        return new InsertionPlan(statistic, epsilon, Double.POSITIVE_INFINITY, Layout.switching(statistic, epsilon));
    }

    /** How many doublings ahead a sketch is started. */
    public static int futureDoublings(Statistic statistic, double epsilon) {
        return statistic.doublingsToForget(Layout.MISSED_PREFIX * epsilon);
    }

    @Override
    public Statistic statistic() {
        return statistic;
    }

    @Override
    public boolean isCapped() {
        return capped;
    }

    @Override
    public int sketches() {
        return lookahead;
    }

    /** On average over an epoch, since the widths of the sketches next in line differ from step to step. */
    @Override
    public double cells() {
        return IntStream.range(0, lookahead / layout.stepsPerDoubling())
                .mapToDouble(
                        distance -> Math.scalb(cellsPerDoubling(), -halvings(distance * layout.stepsPerDoubling() + 1)))
                .sum();
    }

    private double cellsPerDoubling() {
        return Arrays.stream(widths).asDoubleStream().sum() * layout.stepsPerDoubling() / widths.length;
    }

    /** At least as many as in the first layout, so that no released monitor leaves exact counts sooner than it did. */
    @Override
    public int monitorExactValues() {
        return layout.code() == Layout.FIRST
                ? RobustPlan.super.monitorExactValues()
                : forFrames(statistic, epsilon, maxHeapBytes).monitorExactValues();
    }

    /** How many distinct values a growing frame counts exactly: all, if the framework would be too large to run. */
    public int frameExactValues() {
        return frameBytes() > Limits.HEAP_BYTES
                ? Integer.MAX_VALUE
                : Math.max(MIN_FRAME_EXACT_VALUES, CountTable.valuesWithin(frameBytes()));
    }

    /** A frame keeps the sketches of one doubling. */
    public long frameBytes() {
        return (long) (cellsPerDoubling() * statistic.heapBytesPerCell());
    }

    @Override
    public RobustFramework start(ExactStatistic counts, Key key) {
        return stepping().start(this, counts, key, null);
    }

    /** One more than the fresh slots: the last is the tracker that finds the first step. */
    @Override
    public List<SketchSlot> firstBatchSlots(Key key, long origin) {
        return freshSlots(key, origin, statistic.clock() == Statistic.Clock.NONE ? 0 : freshSlots() + 1);
    }

    @Override
    public RobustFramework start(Batch countsAndSketches, Key key) {
        return stepping().start(this, countsAndSketches, key);
    }

    @Override
    public RobustFramework read(ByteReader in, Key key) {
        return stepping().read(this, key, in);
    }

    /** The plan of a stored framework, which keeps the layout that it started in. */
    InsertionPlan readLayout(ByteReader in) {
        int code = in.version() == 1 ? Layout.FIRST : in.readByte();
        in.check(code == Layout.FIRST || code == layout.code(), "its layout is unknown");
        InsertionPlan stored = code == layout.code() ? this : forFrames(statistic, epsilon, maxHeapBytes);
        in.check(stored.heapBytes() <= Limits.HEAP_BYTES, "its layout is too large");
        return stored;
    }

    void writeLayout(ByteWriter out) {
        out.writeByte(layout.code());
    }

    @Override
    public void coarsen(Sketch sketch, long nonce) {
        sketch.coarsen(epsilon, nonce);
    }

    Stepping stepping() {
        return Stepping.of(statistic);
    }

    double epsilon() {
        return epsilon;
    }

    Epochs epochs() {
        return layout.epochs();
    }

    int stepsPerDoubling() {
        return layout.stepsPerDoubling();
    }

    int width(int step, int reached) {
        return fullWidth(step) >> halvings(step - reached);
    }

    int fullWidth(int step) {
        return widths[step % widths.length];
    }

    /**
     * Workers cannot know which steps a batch will reach. So its fresh sketch number i serves whichever step is i modulo this.
     * It is whole epochs, so that those steps have one width, and at least the steps that are alive at once.
     */
    int freshSlots() {
        return Math.ceilDiv(lookahead, widths.length) * widths.length;
    }

    List<SketchSlot> freshSlots(Key key, long origin, int count) {
        return IntStream.range(0, count)
                .mapToObj(slot -> new SketchSlot(freshSalt(key, origin, slot), fullWidth(slot)))
                .toList();
    }

    long freshSalt(Key key, long origin, int slot) {
        return key.derive(key.derive(origin) + slot);
    }

    private int halvings(int distance) {
        return Math.min(halvings, (distance - 1) / (DOUBLINGS_PER_HALVING * layout.stepsPerDoubling()));
    }

    double threshold(int step) {
        return layout.threshold(step);
    }

    int stepOf(double value) {
        return (int) (layout.stepsPerDoubling()
                * StrictMath.log(Math.clamp(value, 1, Double.MAX_VALUE))
                / StrictMath.log(2));
    }

    /** The value that is as near, in relative terms, to one end of the step as to the other. */
    double middle(int step) {
        return 2 / (1 / threshold(step) + 1 / threshold(step + 1)) * (1 + Layout.MISSED_PREFIX * epsilon / 4);
    }

    void checkErrorBound(double value, double errorBound) {
        statistic.checkErrorBound(value, errorBound, Layout.FIRST_NOISE * epsilon);
    }
}
