package io.robustsketches.internal.estimator.distinct;

import io.robustsketches.internal.Cancellation;
import io.robustsketches.internal.estimator.Statistic;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The share of one set's values that are also in several others, and not in an excluded one, from their sketches of F_0.
 *
 * <p>A value has the same cell and level in every sketch, so each level is a coordinated sample of all sets. Within one
 * level, linear counting gives the size of any union, and inclusion and exclusion over those gives the wanted set. The
 * unions' errors then cancel, except where two values share a cell. Levels are weighted by how rare that is. The bounds
 * are a Wilson score interval, widened by the variance that the shared cells add, which the delta method gives.
 */
public final class Intersection {
    /** Time and memory double with each set. */
    public static final int MAX_SETS = 16;

    /** A level with more values a cell than this tells next to nothing. */
    private static final double MAX_LOAD = 3;

    private final List<int[]> sets;
    private final int[] excluded;
    private final int width;
    private final int all;

    /**
     * What one level shows. Each cell's influence on the two loads is f and g.
     *
     * @param wanted the wanted values a cell
     * @param first the first set's values a cell
     */
    private record Level(
            double weight, double wanted, double first, double sumOfFSquared, double sumOfFG, double sumOfGSquared) {}

    private Intersection(List<int[]> sets, int[] excluded) {
        this.sets = sets;
        this.excluded = excluded;
        this.width = excluded.length;
        this.all = (1 << sets.size()) - 1;
    }

    /** Takes {@link LevelSketch#occupancy} bitmaps. The share is of the first set, which should be the smallest. */
    public static Overlap.Share of(List<int[]> sets, int[] excluded) {
        return new Intersection(sets, excluded).share();
    }

    private Overlap.Share share() {
        int[] union = excluded.clone();
        sets.forEach(set -> Arrays.setAll(union, cell -> union[cell] | set[cell]));
        int[] occupied = Levels.occupied(union);
        double valuesPerCell = Levels.estimate(occupied, width) / width;
        List<Level> levels = IntStream.range(0, Levels.COUNT)
                .filter(level -> occupied[level] > 0
                        && occupied[level] < width
                        && valuesPerCell * Levels.chance(level) <= MAX_LOAD)
                .mapToObj(level -> read(level, valuesPerCell * Levels.chance(level)))
                .toList();
        double first = sum(levels, level -> level.weight() * level.first());
        if (first == 0) {
            return new Overlap.Share(0.5, 0, 1);
        }
        double share = Math.clamp(sum(levels, level -> level.weight() * level.wanted()) / first, 0, 1);
        double sampleSize =
                width * first * first / sum(levels, level -> level.weight() * level.weight() * level.first());
        double variance = sum(
                        levels,
                        level -> level.weight()
                                * level.weight()
                                * (level.sumOfFSquared()
                                        - 2 * share * level.sumOfFG()
                                        + share * share * level.sumOfGSquared()))
                / Math.pow(width * first, 2);
        double extraVariance = Math.max(0, variance - share * (1 - share) / sampleSize);
        // The continuity correction, without which a single chance cell would lift the lower bound off zero.
        double correction = 0.5 / sampleSize;
        return new Overlap.Share(
                share,
                bound(Math.max(0, share - correction), -1, sampleSize, extraVariance),
                bound(Math.min(1, share + correction), 1, sampleSize, extraVariance));
    }

    /** Solves (share - s)^2 = z^2 * (s * (1 - s) / n + extraVariance) for the s on one side. */
    private static double bound(double share, int side, double sampleSize, double extraVariance) {
        // The extra variance is itself estimated, so z is the quantile of Student's t, to first order in 1 / n.
        double normal = Statistic.DEVIATIONS;
        double zSquared = Math.pow(normal * (1 + (normal * normal + 1) / (4 * sampleSize)), 2);
        double scale = 1 + zSquared / sampleSize;
        double centre = (share + zSquared / sampleSize / 2) / scale;
        double radius = Math.sqrt(centre * centre - (share * share - zSquared * extraVariance) / scale);
        return side < 0 ? Math.clamp(centre - radius, 0, share) : Math.clamp(centre + radius, share, 1);
    }

    private Level read(int level, double load) {
        Cancellation.check();
        // For each subset of the sets, the cells that are empty in all of them and in the excluded one.
        double[] empty = new double[all + 1];
        int[] absent = new int[width];
        int emptyInFirst = 0;
        for (int cell = 0; cell < width; cell++) {
            for (int set = 0; set < sets.size(); set++) {
                absent[cell] |= (~sets.get(set)[cell] >>> level & 1) << set;
            }
            empty[absent[cell]] += ~excluded[cell] >>> level & 1;
            emptyInFirst += absent[cell] & 1;
        }
        addAcrossBits(empty, false);
        double wanted = 0;
        double[] influence = new double[all + 1];
        for (int subset = 0; subset <= all; subset++) {
            int sign = Integer.bitCount(subset) % 2 == 0 ? 1 : -1;
            wanted += sign * Math.log(empty[subset]);
            influence[subset] = sign * width / empty[subset];
        }
        addAcrossBits(influence, true);
        double[] sums = new double[3];
        for (int cell = 0; cell < width; cell++) {
            double f = (~excluded[cell] >>> level & 1) * influence[absent[cell]];
            double g = 1 - (absent[cell] & 1) * (double) width / emptyInFirst;
            sums[0] += f * f;
            sums[1] += f * g;
            sums[2] += g * g;
        }
        return new Level(
                load / Math.expm1(load), wanted, Math.log((double) width / emptyInFirst), sums[0], sums[1], sums[2]);
    }

    /** The zeta transform: each entry becomes the sum over its subsets, or over its supersets. */
    private static void addAcrossBits(double[] entries, boolean overSubsets) {
        for (int bit = 1; bit < entries.length; bit <<= 1) {
            for (int subset = 0; subset < entries.length; subset++) {
                if (((subset & bit) != 0) == overSubsets) {
                    entries[subset] += entries[subset ^ bit];
                }
            }
        }
    }

    private static double sum(List<Level> levels, ToDoubleFunction<Level> term) {
        return levels.stream().mapToDouble(term).sum();
    }
}
