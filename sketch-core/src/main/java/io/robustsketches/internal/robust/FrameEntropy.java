package io.robustsketches.internal.robust;

/** The entropy of a growing frame whose rows were fixed before its key was drawn. See {@link FrameMoment}. */
final class FrameEntropy implements Framework {
    private final InsertionPlan plan;
    private final InsertionFramework framework;
    private long rows;
    private double nextThreshold;
    private double published;

    FrameEntropy(InsertionPlan plan, InsertionFramework framework, long rows) {
        this.plan = plan;
        this.framework = framework;
        this.rows = rows;
        this.nextThreshold = plan.threshold(framework.step() + 1);
        this.published = framework.stitched();
    }

    @Override
    public void add(long fingerprint, long weight) {
        rows += weight;
        published = framework.addAndRead(fingerprint, weight);
        if ((double) rows >= nextThreshold) {
            framework.climb(published, reading -> plan.stepOf((double) rows));
            nextThreshold = plan.threshold(framework.step() + 1);
            published = framework.stitched();
        }
    }

    @Override
    public double published() {
        return published;
    }
}
