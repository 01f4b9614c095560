package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import java.util.Map;
import java.util.function.Function;

/** The state of {@code robust_profile}. It is never stored. */
public record ProfileKind(int k) implements Kind {
    public static final int DEFAULT_K = 10;

    /** Stands for NULL among the rows. A value has this fingerprint as seldom as two values share one. */
    public static final long NULL_FINGERPRINT = Long.MIN_VALUE;

    public static ProfileKind of(long k) {
        return new ProfileKind(RankedValue.checkK(k));
    }

    /** So many NULLs, as rows. */
    public static Run nulls(long count) {
        return new Run(new long[] {NULL_FINGERPRINT}, count == 1 ? null : new long[] {count}, 0, 1);
    }

    @Override
    public Function<Spec, State> plan() {
        TopKKind top = TopKKind.of(k, TopKKind.DEFAULT_THRESHOLD);
        HeavyHitterKind.Sizes sizes = top.hitters().sizes();
        return spec -> new ProfileSummary(spec, sizes, top);
    }

    @Override
    public String name() {
        return "robust_profile";
    }

    @Override
    public Map<String, Object> arguments() {
        return Map.of("k", k);
    }

    @Override
    public String advice() {
        return "lower k, or use shorter values";
    }

    @Override
    public void write(ByteWriter out) {
        throw new UnsupportedOperationException("The state of robust_profile has no stored form");
    }

    @Override
    public boolean listsValues() {
        return true;
    }
}
