package io.robustsketches.internal.summary.measure;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.high.HighMoment;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.sliding.SlidingPlan;
import io.robustsketches.internal.summary.Kind;
import java.util.Map;

/** F_p for whole p above 2, sized for so many distinct values. */
public record HighMomentMeasure(int p, double epsilon, long maxDistinct) implements Measure {
    public static final long DEFAULT_MAX_DISTINCT = 10_000_000;

    /** What the sketches may take unless {@code max_distinct} is raised above its default. */
    private static final double DEFAULT_BUDGET = 128 << 20;

    @Override
    public Statistic statistic() {
        return HighMoment.of(p, maxDistinct);
    }

    @Override
    public String name() {
        return "fp";
    }

    @Override
    public Map<String, Object> arguments() {
        return Kind.with(Kind.with(Map.of("p", (double) p), "epsilon", epsilon), "max_distinct", maxDistinct);
    }

    @Override
    public double budget() {
        return maxDistinct > DEFAULT_MAX_DISTINCT ? Double.POSITIVE_INFINITY : DEFAULT_BUDGET;
    }

    @Override
    public SlidingPlan slidingPlan() {
        return Measure.super.slidingPlan().fit(budget() / 4, maxDistinct, Statistic.toWidth(cells(statistic())));
    }

    @Override
    public String advice() {
        return "raise epsilon, or lower max_distinct";
    }

    @Override
    public void write(ByteWriter out) {
        MomentMeasure.write(out, p, epsilon, maxDistinct, false);
    }
}
