package io.robustsketches.internal.summary.mergeable;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.TrackedLeaders;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import org.jspecify.annotations.Nullable;

/** Heavy hitters that also keep the early leaders' counts exact. */
final class TopKSummary extends HeavyHitterSummary {
    /** Leaders by the first rows are only roughly the final ones, so many more than k are tracked. */
    private static final int TRACKED_PER_PLACE = 4;

    private static final int MIN_TRACKED = 512;

    private final int k;
    /** Null while the summary is exact. */
    private @Nullable TrackedLeaders tracked;

    TopKSummary(Spec spec, HeavyHitterKind.Sizes sizes, int k) {
        super(spec, sizes);
        this.k = k;
    }

    @Override
    public HeavyHitterSketch leaveExactCounts() {
        ValueCounts counts = exact();
        if (counts != null) {
            tracked = TrackedLeaders.leaders(
                    requireNonNull(counts.counted(Integer.MAX_VALUE)),
                    dictionary(),
                    MIN_TRACKED + TRACKED_PER_PLACE * k);
        }
        return super.leaveExactCounts();
    }

    @Override
    TrackedLeaders tracked() {
        return requireNonNull(tracked);
    }

    @Override
    void addToSketch(RowBatch batch, int from, int to) {
        super.addToSketch(batch, from, to);
        tracked().add(batch.run(from, to));
    }

    @Override
    void addToSketch(HeavyHitterSketch target, Run run) {
        super.addToSketch(target, run);
        tracked().add(run);
    }

    @Override
    void addToSketch(HeavyHitterSketch target, CountingSummary<HeavyHitterSketch> other) {
        super.addToSketch(target, other);
        ValueCounts counts = other.exact();
        if (counts != null) {
            counts.addTo((fingerprints, weights, from, to) -> tracked().add(new Run(fingerprints, weights, from, to)));
        } else {
            tracked = tracked().plus(((TopKSummary) other).tracked());
        }
    }

    /** Exact counts know every value, so beside a sketch it is the sketch's leaders that stay exact. */
    @Override
    public void mergeSame(Summary summary) {
        TopKSummary other = (TopKSummary) summary;
        ValueCounts own = exact();
        if (own == null || other.tracked == null) {
            super.mergeSame(other);
            return;
        }
        TrackedLeaders theirs = other.tracked.copy();
        own.addTo((fingerprints, weights, from, to) -> theirs.add(new Run(fingerprints, weights, from, to)));
        super.mergeSame(other);
        tracked = theirs;
    }

    @Override
    public long heapBytes() {
        return super.heapBytes() + (tracked == null ? 0 : tracked.heapBytes());
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        super.writeBody(out, canonical);
        if (tracked != null) {
            tracked.write(out);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        super.readBody(in);
        tracked = exact() == null ? TrackedLeaders.read(in) : null;
    }
}
