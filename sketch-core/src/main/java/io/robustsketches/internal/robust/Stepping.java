package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.hash.Key;
import org.jspecify.annotations.Nullable;

/** How the insertion-only framework is driven and published, for each kind of clock. */
enum Stepping {
    BY_VALUE(Layout.FIRST_ROUNDING, 0) {
        @Override
        RobustFramework start(InsertionPlan plan, ExactStatistic counts, Key key, @Nullable History history) {
            return new RobustMoment(
                    plan, InsertionFramework.start(plan, key, counts, plan.stepOf(counts.value()), history));
        }

        @Override
        RobustFramework start(InsertionPlan plan, Batch batch, Key key) {
            return new RobustMoment(plan, InsertionFramework.start(plan, key, batch, plan::stepOf));
        }

        @Override
        Framework startOblivious(InsertionPlan plan, ExactStatistic counts, Key key, History history) {
            return new FrameMoment(
                    plan, InsertionFramework.start(plan, key, counts, plan.stepOf(counts.value()), history));
        }

        @Override
        RobustFramework read(InsertionPlan plan, Key key, ByteReader in) {
            InsertionPlan stored = plan.readLayout(in);
            return new RobustMoment(stored, InsertionFramework.read(stored, key, in));
        }
    },
    BY_ROWS(0.25, RobustEntropy.INCREMENT / 2) {
        @Override
        RobustFramework start(InsertionPlan plan, ExactStatistic counts, Key key, @Nullable History history) {
            int step = plan.stepOf((double) counts.rows());
            return new RobustEntropy(
                    plan, InsertionFramework.start(plan, key, counts, step, history), key, counts.rows());
        }

        @Override
        RobustFramework start(InsertionPlan plan, Batch batch, Key key) {
            long rows = batch.rows();
            return new RobustEntropy(
                    plan, InsertionFramework.start(plan, key, batch, reading -> plan.stepOf((double) rows)), key, rows);
        }

        @Override
        Framework startOblivious(InsertionPlan plan, ExactStatistic counts, Key key, History history) {
            int step = plan.stepOf((double) counts.rows());
            return new FrameEntropy(plan, InsertionFramework.start(plan, key, counts, step, history), counts.rows());
        }

        @Override
        RobustFramework read(InsertionPlan plan, Key key, ByteReader in) {
            InsertionPlan stored = plan.readLayout(in);
            return RobustEntropy.read(stored, InsertionFramework.read(stored, key, in), key, in);
        }
    },
    NONE(Layout.FIRST_ROUNDING, 0) {
        @Override
        RobustFramework start(InsertionPlan plan, ExactStatistic counts, Key key, @Nullable History history) {
            return new PublishedRowCount(counts.rows());
        }

        @Override
        RobustFramework start(InsertionPlan plan, Batch batch, Key key) {
            return new PublishedRowCount(batch.rows());
        }

        @Override
        Framework startOblivious(InsertionPlan plan, ExactStatistic counts, Key key, History history) {
            return new PublishedRowCount(counts.rows());
        }

        @Override
        RobustFramework read(InsertionPlan plan, Key key, ByteReader in) {
            return new PublishedRowCount(in.readAtMost(Long.MAX_VALUE));
        }
    };

    /** The part of epsilon that the height of a step takes in the first layout. */
    final double rounding;
    /** The part that goes to anything but that, a missed prefix and noise. */
    final double otherError;

    Stepping(double rounding, double otherError) {
        this.otherError = otherError;
        this.rounding = rounding;
    }

    static Stepping of(Statistic statistic) {
        return switch (statistic.clock()) {
            case VALUE -> BY_VALUE;
            case ROWS -> BY_ROWS;
            case NONE -> NONE;
        };
    }

    abstract RobustFramework start(InsertionPlan plan, ExactStatistic counts, Key key, @Nullable History history);

    /** For rows that were all fixed before the key was drawn. */
    abstract Framework startOblivious(InsertionPlan plan, ExactStatistic counts, Key key, History history);

    abstract RobustFramework start(InsertionPlan plan, Batch batch, Key key);

    abstract RobustFramework read(InsertionPlan plan, Key key, ByteReader in);
}
