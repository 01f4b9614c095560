package io.robustsketches.internal.robust;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.CountList;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Algorithms 1 and 2. Each coming step has a sketch of its own. Only the next step's is watched; when its
 * reading shows that the step is reached, the reading marks the estimators that build on it, and the sketch is thrown
 * away. Until then it has told the adversary nothing but "not yet".
 *
 * <p>Rows reach the other sketches in batches, one sketch at a time, which keeps each in the cache.
 */
final class InsertionFramework {
    private static final int PENDING_ROWS = 4096;
    /** No moment of counts that fit a long comes near 2^600. */
    private static final int MAX_DOUBLINGS = 600;

    private final InsertionPlan plan;
    private final Key key;
    private final Deque<DifferenceEstimator> coming = new ArrayDeque<>();
    private CountList pending = new CountList(0);
    private @Nullable Batch appending;

    /** The fresh sketches of {@link #appending} that have been read, and so must not serve another step. */
    private final BitSet usedSlots = new BitSet();

    private Sketch.@Nullable Running running;
    private @Nullable History history;
    private int rowsSinceErrorCheck;
    private int step;
    private double stitched;

    private InsertionFramework(InsertionPlan plan, Key key) {
        this.plan = plan;
        this.key = key;
    }

    static InsertionFramework start(
            InsertionPlan plan, Key key, ExactStatistic counts, int step, @Nullable History history) {
        InsertionFramework framework = new InsertionFramework(plan, key);
        framework.pending = counts.table().sorted();
        framework.step = -1;
        framework.history = history;
        framework.reach(step, counts.value(), 0);
        framework.flush();
        return framework;
    }

    /** Starts at the step that a fresh tracker reads, which is then thrown away. */
    static InsertionFramework start(InsertionPlan plan, Key key, Batch batch, DoubleToIntFunction stepOfReading) {
        long salt = plan.freshSalt(key, batch.origin(), plan.freshSlots());
        Sketch tracker = plan.statistic().create(plan.fullWidth(0), salt);
        batch.addTo(tracker, salt);
        double value = tracker.estimate();
        double errorBound = tracker.errorBound();
        plan.checkErrorBound(value, errorBound);
        InsertionFramework framework = new InsertionFramework(plan, key);
        framework.step = -1;
        framework.pending = batch.counts();
        framework.appending = batch;
        framework.reach(stepOfReading.applyAsInt(value), value, errorBound);
        framework.flush();
        return framework;
    }

    /** Its own sketches, and fresh ones for the steps that the batch may bring within reach. All have their full width. */
    List<SketchSlot> batchSlots(long origin) {
        return Stream.concat(
                        coming.stream().map(own -> new SketchSlot(own.salt(), plan.fullWidth(own.step()))),
                        plan.freshSlots(key, origin, plan.freshSlots()).stream())
                .toList();
    }

    int formatVersion() {
        return coming.stream().anyMatch(estimator -> estimator.origin() != 0) ? 3 : 2;
    }

    int step() {
        return step;
    }

    /** The reading with which the current step was reached. */
    double stitched() {
        return stitched;
    }

    void add(long fingerprint, long weight) {
        if (pending.isFull()) {
            flush();
            pending = new CountList(PENDING_ROWS);
        }
        pending.add(fingerprint, weight);
    }

    /** Adds a row, and returns the watched estimator's reading, which is the paper's EstimateF. */
    double addAndRead(long fingerprint, long weight) {
        DifferenceEstimator watched = coming.getFirst();
        Sketch.Running current = running == null ? catchUp(watched).sketch().running() : running;
        running = current;
        add(fingerprint, weight);
        watched.fed = pending.size();
        double reading = watched.stitch(current.addAndEstimate(fingerprint, weight));
        // A moment never falls, so a reading far below the last step shows the sketch's noise at once.
        if (plan.statistic().dependsOnData()
                && (++rowsSinceErrorCheck >= watched.sketch().width() || reading < stitched * (1 - plan.epsilon()))) {
            rowsSinceErrorCheck = 0;
            plan.checkErrorBound(reading, Math.max(watched.errorBound(), stitched - reading));
        }
        return reading;
    }

    /**
     * A batch may cross many epochs. So the steps are taken first, and only the sketches that remain or are new get its
     * rows.
     */
    void append(Batch batch, DoubleToIntFunction stepOfReading) {
        flush();
        pending = batch.counts();
        appending = batch;
        climb(stepOfReading);
        flush();
    }

    /** Call between batches. The nonce differs from one call to the next. */
    void coarsen(long nonce) {
        for (DifferenceEstimator estimator : coming) {
            plan.coarsen(estimator.sketch(), key.derive(estimator.step()) + nonce);
        }
    }

    /** Takes every step that the readings show to be reached. */
    void climb(DoubleToIntFunction stepOfReading) {
        climb(read(), stepOfReading);
    }

    void climb(double firstReading, DoubleToIntFunction stepOfReading) {
        running = null;
        for (double reading = firstReading; ; reading = read()) {
            DifferenceEstimator watched = coming.getFirst();
            int reached = stepOfReading.applyAsInt(reading);
            boolean tracker = plan.epochs().isTracker(watched.step());
            double errorBound = watched.errorBound();
            // An estimator whose step was passed may have a large error bound, so only the last one is checked.
            if (reached <= step) {
                plan.checkErrorBound(reading, errorBound);
                return;
            }
            // A tracker is accurate however far the stream has gone. A difference is accurate only over the steps that
            // it was sized for.
            reach(tracker ? reached : step + 1, reading, errorBound);
        }
    }

    /** The watched estimator's reading. */
    double read() {
        return catchUp(coming.getFirst()).reading();
    }

    private void reach(int reached, double value, double errorBound) {
        int previous = step;
        step = reached;
        stitched = value;
        while (!coming.isEmpty() && coming.getFirst().step() <= step) {
            DifferenceEstimator passed = coming.removeFirst();
            WorkingMemory.release(passed.sketch().heapBytes());
            if (appending != null && passed.hasBatch && passed.origin() == appending.origin()) {
                usedSlots.set(passed.step() % plan.freshSlots());
            }
        }
        if (history == null) {
            startSketches(step + plan.sketches());
        } else if (coming.isEmpty()) {
            startSketches(plan.epochs().nextTracker(step));
            if (previous >= 0) {
                replay(history);
            }
        }
        for (DifferenceEstimator estimator : coming) {
            while (estimator.sketch().width() < plan.width(estimator.step(), step)) {
                estimator.sketch().widen();
            }
            if (plan.epochs().isMarkedAt(estimator.step(), step)
                    && !plan.epochs().isMarkedAt(estimator.step(), previous)) {
                catchUp(estimator).mark(value, errorBound);
            }
        }
    }

    private void startSketches(int lastStep) {
        for (int next = step + coming.size() + 1; next <= lastStep; next++) {
            // A sketch whose slot is used up is among the most distant, which may miss all rows so far.
            long origin = appending == null || usedSlots.get(next % plan.freshSlots()) ? 0 : appending.origin();
            long salt = salt(next, origin);
            coming.add(
                    new DifferenceEstimator(next, origin, salt, plan.statistic().create(plan.width(next, step), salt)));
        }
    }

    private long salt(int ofStep, long origin) {
        return origin == 0 ? key.derive(ofStep) : plan.freshSalt(key, origin, ofStep % plan.freshSlots());
    }

    private void replay(History rows) {
        pending = new CountList(0);
        rows.replay(this::add);
    }

    private DifferenceEstimator catchUp(DifferenceEstimator estimator) {
        pending.addTo(estimator.sketch(), estimator.fed);
        estimator.fed = pending.size();
        if (appending != null && !estimator.hasBatch) {
            appending.addSketchTo(estimator.sketch(), estimator.salt());
            estimator.hasBatch = true;
        }
        return estimator;
    }

    /** Hands the pending rows to every sketch, and lets go of the list, which may be a caller's. */
    private void flush() {
        for (DifferenceEstimator estimator : coming) {
            catchUp(estimator).fed = 0;
            estimator.hasBatch = false;
        }
        appending = null;
        usedSlots.clear();
        pending = new CountList(0);
    }

    void write(ByteWriter out) {
        plan.writeLayout(out);
        out.writeUnsigned(step);
        out.writeDouble(stitched);
        for (DifferenceEstimator estimator : coming) {
            if (out.version() > 2) {
                out.writeUnsigned(estimator.origin());
            }
            estimator.sketch().write(out);
            if (plan.epochs().isMarkedAt(estimator.step(), step)) {
                estimator.writeMark(out);
            }
        }
    }

    static InsertionFramework read(InsertionPlan plan, Key key, ByteReader in) {
        InsertionFramework framework = new InsertionFramework(plan, key);
        int step = (int) in.readAtMost((long) MAX_DOUBLINGS * plan.stepsPerDoubling());
        framework.step = step;
        framework.stitched = in.readDouble();
        for (int next = step + 1; next <= step + plan.sketches(); next++) {
            long origin = in.version() > 2 ? in.readUnsigned() : 0;
            long salt = framework.salt(next, origin);
            DifferenceEstimator estimator = new DifferenceEstimator(
                    next, origin, salt, plan.statistic().read(plan.width(next, step), salt, in));
            if (plan.epochs().isMarkedAt(next, step)) {
                estimator.readMark(in);
            }
            framework.coming.add(estimator);
        }
        if (in.version() == 1) {
            DifferenceEstimator.markAgain(framework.coming, plan.epochs(), step);
        }
        return framework;
    }
}
