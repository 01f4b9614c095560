package io.robustsketches.internal.estimator.high;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.WholeDoubles;
import io.robustsketches.internal.hash.Bits;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;

/**
 * F_p for integer p above 2, after Ganguly's estimator with roots of unity. A value adds its count, turned by a random
 * p-th root of unity, to one complex cell. In the binomial expansion of a cell's p-th power, every mixed term has mean
 * zero. So the sum of those powers is unbiased, and so is the difference of two readings. Two values with counts a and
 * b add a variance of about sum over 0 &lt; j &lt; p of (C(p, j) * a^j * b^(p-j))² / (2 * width). {@code
 * docs/architecture.md} compares this with the paper's sampling.
 */
final class RootsOfUnitySketch implements Sketch {

    private final Roots roots;
    private final long multiplier;
    /** For each cell, whole multiples of 1 and of the first root. */
    private final double[] cells;

    /**
     * The roots as whole multiples of 1 and of the first root: exact for p = 3, 4 and 6, else to twelve bits.
     *
     * @param unit what a multiple of 1 stands for
     */
    record Roots(int p, DoubleArrayList multiples, double unit, double cosine, double sine) {
        static Roots of(int p) {
            double angle = 2 * Math.PI / p;
            double scale = p == 3 || p == 4 || p == 6 ? 1 : 4096;
            DoubleArrayList multiples = new DoubleArrayList();
            for (int root = 0; root < p; root++) {
                multiples.add(Math.rint(scale * StrictMath.sin((1 - root) * angle) / StrictMath.sin(angle)));
                multiples.add(Math.rint(scale * StrictMath.sin(root * angle) / StrictMath.sin(angle)));
            }
            return new Roots(p, multiples, 1 / scale, Math.cos(angle), Math.sin(angle));
        }
    }

    RootsOfUnitySketch(Roots roots, int width, long salt) {
        this.roots = roots;
        this.multiplier = Bits.multiplier(salt);
        WorkingMemory.reserve(2L * Double.BYTES * width);
        this.cells = new double[2 * width];
    }

    @Override
    public void add(long fingerprint, long weight) {
        long hash = fingerprint * multiplier;
        int index = 2 * Bits.cell(hash, width());
        int root = 2 * Bits.cell(hash << 32, roots.p());
        cells[index] += (double) weight * roots.multiples().getDouble(root);
        cells[index + 1] += (double) weight * roots.multiples().getDouble(root + 1);
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        for (int row = from; row < to; row++) {
            add(fingerprints[row], weights[row]);
        }
    }

    @Override
    public void merge(Sketch other) {
        double[] wide = ((RootsOfUnitySketch) other).cells;
        int fold = wide.length / cells.length;
        for (int index = 0; index < cells.length; index += 2) {
            for (int part = index * fold; part < (index + 2) * fold; part += 2) {
                cells[index] += wide[part];
                cells[index + 1] += wide[part + 1];
            }
        }
    }

    private double real(int index) {
        return (cells[index] + cells[index + 1] * roots.cosine()) * roots.unit();
    }

    private double imaginary(int index) {
        return cells[index + 1] * roots.sine() * roots.unit();
    }

    private double squaredMagnitude(int index) {
        return real(index) * real(index) + imaginary(index) * imaginary(index);
    }

    /** The real part of the cell's p-th power. */
    private double power(int index) {
        double baseReal = real(index);
        double baseImaginary = imaginary(index);
        double real = baseReal;
        double imaginary = baseImaginary;
        for (int exponent = 1; exponent < roots.p(); exponent++) {
            double nextReal = real * baseReal - imaginary * baseImaginary;
            imaginary = real * baseImaginary + imaginary * baseReal;
            real = nextReal;
        }
        return real;
    }

    @Override
    public double estimate() {
        double sum = 0;
        for (int index = 0; index < cells.length; index += 2) {
            sum += power(index);
        }
        return sum;
    }

    @Override
    public double mass() {
        double sum = 0;
        for (int index = 0; index < cells.length; index += 2) {
            double square = squaredMagnitude(index);
            double power = roots.p() % 2 == 0 ? 1 : Math.sqrt(square);
            for (int exponent = 2; exponent <= roots.p(); exponent += 2) {
                power *= square;
            }
            sum += power;
        }
        return sum;
    }

    @Override
    public double errorBound() {
        CollisionBound collisions = new CollisionBound(roots.p(), width());
        for (int index = 0; index < cells.length; index += 2) {
            collisions.addCell(squaredMagnitude(index));
        }
        return collisions.bound();
    }

    @Override
    public Running running() {
        return new Running() {
            private double sum = estimate();

            @Override
            public double addAndEstimate(long fingerprint, long weight) {
                int index = 2 * Bits.cell(fingerprint * multiplier, width());
                double before = power(index);
                add(fingerprint, weight);
                sum += power(index) - before;
                return sum;
            }
        };
    }

    @Override
    public int width() {
        return cells.length >>> 1;
    }

    @Override
    public long heapBytes() {
        return 48 + (long) Double.BYTES * cells.length;
    }

    @Override
    public void write(ByteWriter out) {
        out.writePacked(cells.length, index -> WholeDoubles.toLong(cells[index]));
    }

    @Override
    public void read(ByteReader in) {
        in.readPacked(cells.length, (index, rank) -> cells[index] = WholeDoubles.toDouble(rank));
    }
}
