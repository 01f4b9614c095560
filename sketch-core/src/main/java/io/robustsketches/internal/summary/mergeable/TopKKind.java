package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import java.util.Map;
import java.util.function.Function;

/** The state of {@code l2_top_k}. It is never stored: a sketch of heavy hitters serves for that. */
public record TopKKind(HeavyHitterKind hitters, int k, boolean extendsExactCounts) implements Kind {
    static final double DEFAULT_THRESHOLD = 0.05;

    /** Without a threshold, the user has set no limit on memory, and would rather have an answer on flat data. */
    public static TopKKind of(long k) {
        return new TopKKind(new HeavyHitterKind(DEFAULT_THRESHOLD), RankedValue.checkK(k), true);
    }

    public static TopKKind of(long k, double threshold) {
        return new TopKKind(new HeavyHitterKind(threshold), RankedValue.checkK(k), false);
    }

    @Override
    public Function<Spec, State> plan() {
        HeavyHitterKind.Sizes sizes = hitters.sizes();
        return spec -> new TopKSummary(spec, sizes, this);
    }

    @Override
    public String name() {
        return "l2_top_k";
    }

    @Override
    public Map<String, Object> arguments() {
        return Kind.with(hitters.arguments(), "k", k);
    }

    @Override
    public String advice() {
        return hitters.advice();
    }

    @Override
    public void write(ByteWriter out) {
        throw new UnsupportedOperationException("The state of l2_top_k has no stored form");
    }

    @Override
    public boolean listsValues() {
        return true;
    }
}
