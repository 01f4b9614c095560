package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Collection;

/**
 * A sketch with a key of its own, and a mark: the paper's fixed-prefix difference estimator. It reads the value that was
 * stitched together at the mark, plus what its sketch has gained since. Left unmarked, it is a tracker.
 */
final class DifferenceEstimator {
    private final int step;
    private final long origin;
    private final long salt;
    private final Sketch sketch;
    private double offset;
    private double baseErrorBound;
    private double errorBoundAtMark;

    /** How much of the framework's pending rows this sketch has taken. */
    int fed;

    /** Whether it has taken the sketch of the batch that is being appended. */
    boolean hasBatch;

    /** The origin is that of the {@link Batch} that started its sketch, or 0 if the salt follows from the step alone. */
    DifferenceEstimator(int step, long origin, long salt, Sketch sketch) {
        this.step = step;
        this.origin = origin;
        this.salt = salt;
        this.sketch = sketch;
    }

    /** The step that this estimator watches for. Reaching it uses the estimator up. */
    int step() {
        return step;
    }

    long origin() {
        return origin;
    }

    long salt() {
        return salt;
    }

    Sketch sketch() {
        return sketch;
    }

    void mark(double stitchedValue, double stitchedErrorBound) {
        offset = stitchedValue - sketch.estimate();
        baseErrorBound = stitchedErrorBound;
        errorBoundAtMark = sketch.errorBound();
    }

    double stitch(double sketchEstimate) {
        return offset + sketchEstimate;
    }

    double reading() {
        return stitch(sketch.estimate());
    }

    /** Noise that was there at the mark cancels in the difference; the rest adds to that of the earlier steps. */
    double errorBound() {
        double now = sketch.errorBound();
        return Math.hypot(
                baseErrorBound, Math.sqrt(Math.abs(now - errorBoundAtMark)) * Math.sqrt(now + errorBoundAtMark));
    }

    void writeMark(ByteWriter out) {
        out.writeDouble(offset);
        out.writeDouble(baseErrorBound);
        out.writeDouble(errorBoundAtMark);
    }

    void readMark(ByteReader in) {
        offset = in.readDouble();
        baseErrorBound = in.readDouble();
        errorBoundAtMark = in.readDouble();
    }

    /**
     * Format version 1 read its sketches in another way, so its marks do not fit today's readings. They are set again, at the
     * value that the next tracker gives. That tells the adversary one reading of it, once.
     */
    static void markAgain(Collection<DifferenceEstimator> coming, Epochs epochs, int reached) {
        DifferenceEstimator tracker = coming.stream()
                .filter(estimator -> epochs.isTracker(estimator.step))
                .findFirst()
                .orElseThrow();
        double value = tracker.reading();
        double errorBound = tracker.errorBound();
        coming.stream()
                .filter(estimator -> epochs.isMarkedAt(estimator.step, reached))
                .forEach(estimator -> estimator.mark(value, errorBound));
    }
}
