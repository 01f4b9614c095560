package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.Summand;
import org.jspecify.annotations.Nullable;

/** All rows that are newer than the block in hand, in a coarse sketch. It grows as {@link Compaction} goes back in time. */
final class CoarseSuffix implements Statistic.Suffix {
    /** The mass is read again once the rows have grown by one part in this many. */
    private static final int MASS_STEPS = 16;

    private final SlidingPlan plan;
    private final long salt;
    private final Sketch sketch;
    private long rows;

    /** NaN if the sketch has changed since it was last read. */
    private double estimate = Double.NaN;

    private double mass;
    private long rowsAtMass;

    /** The last question to {@link #estimateWith}, and its answer. Most such blocks are added next. */
    private @Nullable Summand tried;

    private double estimateWithTried;

    CoarseSuffix(SlidingPlan plan, long salt, Summand newest, long newestRows) {
        this.plan = plan;
        this.salt = salt;
        this.sketch = toSketch(newest);
        this.rows = newestRows;
    }

    @SuppressWarnings("ReferenceEquality")
    void add(Block block) {
        block.coarse().addTo(sketch);
        rows += block.rows();
        estimate = block.coarse() == tried ? estimateWithTried : Double.NaN;
        tried = null;
    }

    long rows() {
        return rows;
    }

    @Override
    public double estimate() {
        estimate = Double.isNaN(estimate) ? sketch.estimate() : estimate;
        return estimate;
    }

    @Override
    public double estimateWith(Summand block) {
        Sketch both = toSketch(block);
        both.merge(sketch);
        tried = block;
        estimateWithTried = both.estimate();
        return estimateWithTried;
    }

    @Override
    public double massOf(Summand block) {
        return (block instanceof Sketch own && own.width() == plan.coarseWidth() ? own : toSketch(block)).mass();
    }

    @Override
    public double recentMass() {
        if (rows > rowsAtMass + rowsAtMass / MASS_STEPS) {
            mass = sketch.mass();
            rowsAtMass = rows;
        }
        return mass;
    }

    private Sketch toSketch(Summand summand) {
        Sketch coarse = plan.statistic().create(plan.coarseWidth(), salt);
        summand.addTo(coarse);
        return coarse;
    }
}
