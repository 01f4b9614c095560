package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Collection;

/**
 * The paper's fixed-prefix difference estimator: a sketch with its own salt, and a mark. Marking records the
 * statistic's value and the sketch's estimate at that moment. The reading is that value, plus what the estimate has
 * gained since. Its variance is proportional to the share of the rows since the mark, over the width. Without a mark,
 * it is a tracker, which estimates the whole statistic.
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
     * Format version 1 used other estimators, so its marks do not fit today's. They are set again, at the value that
     * the next tracker gives. That shows the adversary one reading of that tracker, once.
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
