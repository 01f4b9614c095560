package io.robustsketches.benchmarks.baseline;

/** A way to answer an insertion-only stream of distinct values robustly, for comparing space at equal error. */
public interface RobustMethod {
    /** The memory of the sketches that a stream without end keeps alive at once. */
    double heapBytes();

    int widestSketch();

    /** The published answer after each number of rows. At the first, the answer is known exactly. */
    double[] answers(long[] fingerprints, int[] checkpoints, long seed);

    /** The centre of the step from {@code growth^step} to the next. */
    static double middle(double growth, int step) {
        return Math.pow(growth, step) * 2 * growth / (1 + growth);
    }

    static int stepOf(double growth, double value) {
        return (int) (Math.log(value) / Math.log(growth));
    }
}
