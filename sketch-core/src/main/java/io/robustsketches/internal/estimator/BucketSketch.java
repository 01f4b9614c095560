package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.WholeDoubles;
import io.robustsketches.internal.hash.Bits;

/**
 * What F_p below 2 and entropy share. A dense stable matrix would cost thousands of variates a row, so a key goes to one
 * bucket, which holds a few stable sums and four sums with random signs. The stable sums give each bucket an unbiased
 * but noisy estimate. Where one or two keys dominate a bucket, that noise would decide the answer; there the signed sums
 * show their counts, and the estimate leans on those, the more so the heavier they are.
 */
abstract class BucketSketch implements Sketch {
    static final int SIGNED_SUMS = 4;

    /** One key dominates when all signed sums lie this close to their mean magnitude. */
    private static final double TOLERANCE = 0.3;
    /** Two keys are harder to tell from many, so they must be this many times heavier than one. */
    private static final double PAIR_FACTOR = 3;
    /** Buckets are ranked in half octaves of their magnitude, which is below 2^64. */
    private static final int RANKS = 132;

    /** For each bucket: the signed sums, then the subclass's columns. Stable sums are the bits of whole doubles. */
    final long[] cells;

    final int stride;

    private final long multiplier;
    private final int width;
    private final int firstStableColumn;
    private final double dominance;

    BucketSketch(int width, long salt, int stride, int firstStableColumn, double dominance) {
        this.cells = new long[width * stride];
        this.width = width;
        this.stride = stride;
        this.multiplier = Bits.multiplier(salt);
        this.firstStableColumn = firstStableColumn;
        this.dominance = dominance;
    }

    /**
     * How many average buckets a key must outweigh before the signed sums are trusted. The bias from buckets that only
     * look dominated falls as this rises, and the variance on a plateau of heavy keys grows with it.
     */
    static double dominance(double epsilon) {
        return 2 * Math.max(1, Math.sqrt(0.05 / epsilon));
    }

    /** The bucket's part of the sum, from its stable sums. */
    abstract double noisyPart(int start);

    /** The bucket's part of the sum, if it holds these two counts (the second may be 0) and typical light keys. */
    abstract double knownPart(int start, double first, double second, double lightRate);

    /** What the light keys' parts are proportional to, in this bucket. */
    abstract double lightUnits(int start);

    /** The power to which a count is taken, to compare with {@link #totalWeight}. */
    abstract double exponent();

    final double weigh(double count) {
        return Math.pow(count, exponent());
    }

    /** How many pairs of like keys to take back as mistaken for one key, for each such pair that is recognised. */
    abstract double unseenPairs();

    abstract double totalWeight(double noisyParts);

    abstract double fromParts(double parts);

    /** Adds a row to its bucket's signed sums, by the bits just below the bucket's, and returns where it starts. */
    final int addSigned(long hash, long weight) {
        int start = start(hash);
        cells[start] += Bits.signed(weight, hash, 28);
        cells[start + 1] += Bits.signed(weight, hash, 29);
        cells[start + 2] += Bits.signed(weight, hash, 30);
        cells[start + 3] += Bits.signed(weight, hash, 31);
        return start;
    }

    final long hash(long fingerprint) {
        return fingerprint * multiplier;
    }

    private int start(long hash) {
        return Bits.cell(hash, width) * stride;
    }

    final double stable(int index) {
        return Double.longBitsToDouble(cells[index]);
    }

    final void addStable(int index, double term) {
        cells[index] = Double.doubleToRawLongBits(stable(index) + term);
    }

    /** Adds one stable column of another sketch's bucket. */
    void mergeStable(int start, int column, double sum) {
        addStable(start + column, sum);
    }

    @Override
    public void merge(Sketch other) {
        BucketSketch wide = (BucketSketch) other;
        int fold = wide.width() / width();
        for (int bucket = 0; bucket < wide.width(); bucket++) {
            int from = bucket * stride;
            int start = bucket / fold * stride;
            for (int column = 0; column < firstStableColumn; column++) {
                cells[start + column] += wide.cells[from + column];
            }
            for (int column = firstStableColumn; column < stride; column++) {
                mergeStable(start, column, wide.stable(from + column));
            }
        }
    }

    @Override
    public double estimate() {
        return fromParts(new Reading().parts);
    }

    @Override
    public final Running running() {
        return new Running() {
            private Reading reading = new Reading();
            private int rowsSinceReading;

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                int start = start(hash(fingerprint));
                double before = reading.part(start, noisyPart(start));
                add(fingerprint, weight);
                reading.parts += reading.part(start, noisyPart(start)) - before;
                if (++rowsSinceReading >= width()) {
                    reading = new Reading();
                    rowsSinceReading = 0;
                }
                return fromParts(reading.parts);
            }
        };
    }

    private double magnitude(int start) {
        double sum = 0;
        for (int column = 0; column < SIGNED_SUMS; column++) {
            sum += Math.abs((double) cells[start + column]);
        }
        return sum / SIGNED_SUMS;
    }

    private static int rank(double magnitude) {
        return Math.clamp(Math.getExponent(magnitude * magnitude) + 4L, 0, RANKS - 1);
    }

    /** One pass over the buckets, which learns what is typical and then sums their parts. */
    private final class Reading {
        private final double[] lightRates = new double[RANKS];
        private final double heavyWeight;
        private final double heavyCount;
        private double parts;

        Reading() {
            double[] noisy = new double[width()];
            double[] units = new double[RANKS];
            for (int bucket = 0; bucket < noisy.length; bucket++) {
                noisy[bucket] = noisyPart(bucket * stride);
                int rank = rank(magnitude(bucket * stride));
                lightRates[rank] += noisy[bucket];
                units[rank] += lightUnits(bucket * stride);
            }
            double partsSoFar = 0;
            double unitsSoFar = 0;
            for (int rank = 0; rank < RANKS; rank++) {
                partsSoFar += lightRates[rank];
                unitsSoFar += units[rank];
                lightRates[rank] = unitsSoFar == 0 ? 0 : partsSoFar / unitsSoFar;
            }
            heavyWeight = dominance * totalWeight(partsSoFar) / noisy.length;
            heavyCount = Math.pow(heavyWeight, 1 / exponent());
            for (int bucket = 0; bucket < noisy.length; bucket++) {
                parts += part(bucket * stride, noisy[bucket]);
            }
        }

        double part(int start, double noisy) {
            double mean = magnitude(start);
            if (2 * mean <= heavyCount) {
                return noisy;
            }
            double weight = weigh(mean);
            double low = mean;
            double high = mean;
            for (int column = 0; column < SIGNED_SUMS; column++) {
                low = Math.min(low, Math.abs((double) cells[start + column]));
                high = Math.max(high, Math.abs((double) cells[start + column]));
            }
            // Keys too light to upset the test hide behind the heavy ones, as many as any lighter bucket holds.
            double lightRate = lightRates[Math.max(0, rank(TOLERANCE * mean) - 1)];
            if (high - mean <= TOLERANCE * mean && mean - low <= TOLERANCE * mean) {
                return blend(knownPart(start, mean, 0, lightRate), noisy, heavyWeight / weight);
            }
            double pair = knownPart(start, (high + low) / 2, (high - low) / 2, lightRate);
            double unseen = low > TOLERANCE * high
                    ? 0
                    : unseenPairs() * blend(knownPart(start, high, 0, lightRate) - pair, 0, heavyWeight / weigh(high));
            return blend(pair, noisy, PAIR_FACTOR * heavyWeight / weight) - unseen;
        }

        private static double blend(double known, double noisy, double noisyShare) {
            return known + (noisy - known) * Math.min(1, noisyShare);
        }
    }

    @Override
    public final int width() {
        return width;
    }

    @Override
    public final long heapBytes() {
        return 80 + (long) Long.BYTES * cells.length;
    }

    @Override
    public void write(ByteWriter out) {
        for (int column = 0; column < stride; column++) {
            int first = column;
            out.writePacked(
                    width(),
                    bucket -> first < firstStableColumn
                            ? cells[bucket * stride + first]
                            : WholeDoubles.toLong(stable(bucket * stride + first)));
        }
    }

    @Override
    public void read(ByteReader in) {
        for (int column = 0; column < stride; column++) {
            int first = column;
            in.readPacked(width(), (bucket, counter) -> {
                cells[bucket * stride + first] = first < firstStableColumn
                        ? counter
                        : Double.doubleToRawLongBits(WholeDoubles.toDouble(counter));
            });
        }
    }
}
