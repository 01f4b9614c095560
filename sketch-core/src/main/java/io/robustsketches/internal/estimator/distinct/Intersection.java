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

    /** The weights assume that at least so many sampled values are wanted. Otherwise the emptiest levels would take them all. */
    private static final double PRIOR_VALUES = 16;

    private final List<int[]> sets;
    private final int[] excluded;
    private final int width;
    private final int all;

    /**
     * What one level shows. Each cell's influence on the two loads is f and g.
     * @param visible the share of the cells that the excluded set leaves empty, where alone a wanted value can show
     * @param wanted the wanted values a cell
     * @param first the first set's values a cell
     */
    private record Level(
            double load,
            double visible,
            double wanted,
            double first,
            double sumOfFSquared,
            double sumOfFG,
            double sumOfGSquared) {
        /** The sum over cells of (f - share * g)². */
        double residual(double share) {
            return sumOfFSquared - 2 * share * sumOfFG + share * share * sumOfGSquared;
        }
    }

    /** The share by one weighting of the levels, with the effective number of sampled values, and of those that can show. */
    private record Fit(double share, double sampleSize, double visibleSize, double variance) {
        /** The variance beyond that of a binomial sample of this size. */
        double extraVariance(double size) {
            return Math.max(0, variance - share * (1 - share) / size);
        }
    }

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
        if (sum(levels, Level::first) == 0) {
            return new Overlap.Share(0.5, 0, 1);
        }
        // A value adds a variance of about s * (1 - s) + c * (e^load - 1). A first fit gives s and c, and so the
        // weights.
        ToDoubleFunction<Level> pilotWeight = level -> level.load() / Math.expm1(level.load());
        Fit pilot = fit(levels, pilotWeight);
        double binomial = pilot.share() * (1 - pilot.share()) + PRIOR_VALUES / pilot.sampleSize();
        double collisions = pilot.extraVariance(pilot.sampleSize())
                * width
                * Math.pow(sum(levels, level -> pilotWeight.applyAsDouble(level) * level.first()), 2)
                / sum(levels, level -> pilotWeight.applyAsDouble(level) * level.load() * level.first());
        Fit best = fit(levels, level -> 1 / (binomial + collisions * Math.expm1(level.load())));
        // The continuity correction, without which a single chance cell would lift the lower bound off zero.
        double size = best.visibleSize();
        double correction = 0.5 / size;
        return new Overlap.Share(
                best.share(),
                bound(Math.max(0, best.share() - correction), -1, size, best.extraVariance(size)),
                bound(Math.min(1, best.share() + correction), 1, size, best.extraVariance(size)));
    }

    private Fit fit(List<Level> levels, ToDoubleFunction<Level> weight) {
        double first = sum(levels, level -> weight.applyAsDouble(level) * level.first());
        double share = Math.clamp(sum(levels, level -> weight.applyAsDouble(level) * level.wanted()) / first, 0, 1);
        double sampleSize =
                width * first * first / sum(levels, level -> Math.pow(weight.applyAsDouble(level), 2) * level.first());
        double visibleSize = width
                * first
                * first
                / sum(levels, level -> Math.pow(weight.applyAsDouble(level), 2) * level.first() / level.visible());
        double variance = sum(levels, level -> Math.pow(weight.applyAsDouble(level), 2) * level.residual(share))
                / Math.pow(width * first, 2);
        return new Fit(share, sampleSize, visibleSize, variance);
    }

    /** Solves (share - s)^2 = z^2 * (s * (1 - s) / n + extraVariance) for the s on one side. */
    private static double bound(double share, int side, double sampleSize, double extraVariance) {
        // The extra variance is itself estimated, from rare cells. So z is the quantile of Student's t with n / 2
        // degrees of freedom, to first order in 1 / n.
        double normal = Statistic.DEVIATIONS;
        double zSquared = Math.pow(normal * (1 + (normal * normal + 1) / (2 * sampleSize)), 2);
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
                load, empty[0] / width, wanted, Math.log((double) width / emptyInFirst), sums[0], sums[1], sums[2]);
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
