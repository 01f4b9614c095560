package io.robustsketches.internal.summary;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.exact.KeyCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.Tracked;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import org.jspecify.annotations.Nullable;

/** Heavy hitters that also keep the early leaders' counts exact. */
final class TopKSummary extends HeavyHitterSummary {
    /** Leaders by the first rows are only roughly the final ones, so many more than k are tracked. */
    private static final int TRACKED_PER_PLACE = 4;

    private static final int MIN_TRACKED = 512;

    private final int k;
    /** Null while the summary is exact. */
    private @Nullable Tracked tracked;

    TopKSummary(Spec spec, HeavyHitterKind.Sizes sizes, int k) {
        super(spec, sizes);
        this.k = k;
    }

    @Override
    public HeavyHitterSketch leaveExactCounts() {
        KeyCounts counts = exact();
        if (counts != null) {
            tracked = Tracked.leaders(
                    requireNonNull(counts.counted(Integer.MAX_VALUE)), names(), MIN_TRACKED + TRACKED_PER_PLACE * k);
        }
        return super.leaveExactCounts();
    }

    @Override
    Tracked tracked() {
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
        KeyCounts counts = other.exact();
        if (counts != null) {
            counts.addTo((fingerprints, weights, from, to) -> tracked().add(new Run(fingerprints, weights, from, to)));
        } else {
            tracked = tracked().plus(((TopKSummary) other).tracked());
        }
    }

    /** Exact counts know every value, so beside a sketch it is the sketch's leaders that stay exact. */
    @Override
    void mergeSame(Summary summary) {
        TopKSummary other = (TopKSummary) summary;
        KeyCounts own = exact();
        if (own == null || other.tracked == null) {
            super.mergeSame(other);
            return;
        }
        Tracked theirs = other.tracked.copy();
        own.addTo((fingerprints, weights, from, to) -> theirs.add(new Run(fingerprints, weights, from, to)));
        super.mergeSame(other);
        tracked = theirs;
    }

    @Override
    public long heapBytes() {
        return super.heapBytes() + (tracked == null ? 0 : tracked.heapBytes());
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        super.writeBody(out, canonical);
        if (tracked != null) {
            tracked.write(out);
        }
    }

    @Override
    void readBody(ByteReader in) {
        super.readBody(in);
        tracked = exact() == null ? Tracked.read(in) : null;
    }
}
