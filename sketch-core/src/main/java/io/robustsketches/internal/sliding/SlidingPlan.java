package io.robustsketches.internal.sliding;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Statistic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The levels of the sliding framework, from wide sketches of long blocks to narrow sketches of short ones. Each width
 * is a multiple of the next, so a narrow sketch is a fold of a wide one. The study {@code sliding-accuracy} checks the
 * constants, and those that set a level are frozen by the stored format.
 *
 * @param keptRows how many of the newest rows stay as they are, because blocks short enough for them would be larger
 * @param coarseWidth that of the sketches that decide which blocks may join. It divides the finest level's
 * @param listing what comes before the levels, where they are too narrow for flat data
 */
public record SlidingPlan(
        Statistic statistic,
        double epsilon,
        List<Level> levels,
        int keptRows,
        int coarseWidth,
        Optional<Listing> listing) {
    /** The rows are cut into blocks when there are this many times more than stay. */
    private static final int BUFFER_FACTOR = 3;

    private static final int ROWS_PER_CUT = 1 << 18;
    static final int MAX_KEPT_ROWS = Limits.EXACT_VALUES / 2;
    static final int MIN_KEPT_ROWS = 1024;
    /** Heap bytes of the blocks for one doubling of the rows, for each row kept. Stored, the two are then about even. */
    private static final int BYTES_PER_KEPT_ROW = 48;

    static final int MAX_LEVELS = 6;
    /** A sketch must be wide enough to tell a light block from a heavy one. */
    static final int MIN_WIDTH = 32;
    /** The widest level is the cheapest, so it gets a small part of the variance. */
    private static final double TRACKER_VARIANCE = 0.2;
    /** The part of a block for whose variance a difference is sized. */
    private static final double TYPICAL_OVERHANG = 0.3;

    /** A block may hold this share of the rows, and of the statistic, that come after it. */
    public record Level(double share, int width) {}

    public static SlidingPlan create(Statistic statistic, double epsilon) {
        return of(
                statistic,
                epsilon,
                IntStream.rangeClosed(1, MAX_LEVELS)
                        .mapToObj(differences -> levels(statistic, epsilon, differences, 1))
                        .min(Comparator.comparingDouble(SlidingPlan::cellsPerDoubling))
                        .orElseThrow());
    }

    /**
     * For p above 2, the widths shrink to fit {@code maxHeapBytes} a doubling, and the sketches' own error bound decides. A
     * window of a little over {@code maxDistinct} rows is then listed, and read at the plain aggregate's width.
     */
    public SlidingPlan fit(double maxHeapBytes, long maxDistinct, int plainWidth) {
        if (!statistic.dependsOnData() || heapBytesPerDoubling() <= maxHeapBytes) {
            return this;
        }
        Level listed = new Level(levels.getLast().share(), plainWidth);
        List<Level> narrowed = levels(statistic, epsilon, levels.size() - 1, maxHeapBytes / heapBytesPerDoubling());
        return new SlidingPlan(
                statistic,
                epsilon,
                narrowed,
                MAX_KEPT_ROWS,
                narrowed.getLast().width(),
                Optional.of(new Listing(listed, Math.min(Listing.MAX_ROWS, (long) (1.2 * (double) maxDistinct)))));
    }

    public static SlidingPlan of(Statistic statistic, double epsilon, List<Level> levels) {
        long keptRows = (long) (heapBytesPerDoubling(statistic, levels) / BYTES_PER_KEPT_ROW);
        return new SlidingPlan(
                statistic,
                epsilon,
                levels,
                Math.clamp(keptRows, MIN_KEPT_ROWS, MAX_KEPT_ROWS),
                levels.getLast().width(),
                Optional.empty());
    }

    private static List<Level> levels(Statistic statistic, double epsilon, int differences, double fit) {
        double deviation = epsilon / Statistic.DEVIATIONS;
        double levelDeviation = deviation * Math.sqrt((1 - TRACKER_VARIANCE) / differences);
        double share = statistic.finestShare(epsilon);
        double ratio = Math.max(2, Math.floor(StrictMath.pow(1 / share, 1.0 / differences)));
        List<Level> levels = new ArrayList<>();
        double finer = 1;
        for (int level = differences; level >= 0; level--, share *= ratio) {
            double wanted = level == 0
                    ? statistic.sizing().tracker(deviation * Math.sqrt(TRACKER_VARIANCE))
                    : statistic.sizing().difference(levelDeviation, TYPICAL_OVERHANG * share * ratio);
            finer *= Math.max(1, Math.rint(Math.max(MIN_WIDTH, wanted * fit) / finer));
            levels.addFirst(new Level(share, (int) Math.min(Integer.MAX_VALUE, finer)));
        }
        return List.copyOf(levels);
    }

    static double cellsPerDoubling(List<Level> levels) {
        return levels.stream()
                .mapToDouble(level -> level.width() / level.share())
                .sum();
    }

    /** The memory that each doubling of the window's rows adds. */
    public double heapBytesPerDoubling() {
        return heapBytesPerDoubling(statistic, levels);
    }

    static double heapBytesPerDoubling(Statistic statistic, List<Level> levels) {
        return cellsPerDoubling(levels) * statistic.heapBytesPerCell();
    }

    /**
     * Each compaction visits all blocks, so many rows should share its cost. But the buffer must not outgrow the
     * window, so it takes no more rows than the blocks hold.
     */
    static int bufferRows(int keptRows, long rowsInBlocks) {
        return Math.max(BUFFER_FACTOR * keptRows, Math.clamp(rowsInBlocks, 0, ROWS_PER_CUT));
    }

    /** The levels for a window of so many rows, none of which is in a sketch yet. */
    List<Level> levelsFor(long rows) {
        return listing.filter(stage -> rows <= stage.maxRows())
                .map(stage -> List.of(stage.level()))
                .orElse(levels);
    }

    /** A block keeps its rows up to the size at which its sketch would store in fewer bytes. */
    long maxListedRows(Level level) {
        return levels.contains(level)
                ? (long) level.width() * statistic.storedBytesPerCell() / Long.BYTES
                : Listing.MAX_ROWS;
    }

    /** The fingerprints of some rows, as blocks and sketches take them. */
    long[] blockFingerprints(RowBuffer rows) {
        WorkingMemory.reserve(listing.isEmpty() ? 0 : (long) Long.BYTES * rows.size());
        return listing.isEmpty()
                ? rows.fingerprints()
                : Arrays.stream(rows.fingerprints(), 0, rows.size())
                        .map(Listing::shorten)
                        .toArray();
    }
}
