package io.robustsketches.internal.summary.mergeable;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.exact.CountTable;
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
class TopKSummary extends HeavyHitterSummary {
    /** Leaders by the first rows are only roughly the final ones, so many more than k are tracked. */
    private static final int TRACKED_PER_PLACE = 4;

    private static final int MIN_TRACKED = 512;

    /** What a table of 2^19 slots holds, which 250,000 values would need as well. */
    private static final int EXTENDED_VALUES = 3 << 17;

    /** Enough for 250,000 strings of 32 bytes. */
    private static final long EXTENDED_DICTIONARY_BYTES = 20 << 20;

    /** A sketch ranks a count from about three standard deviations of a counter on. Twice that leaves room for later rows. */
    private static final double STANDS_OUT = 6;

    private final TopKKind kind;
    private boolean mayExtend;
    private boolean isExtended;
    /** Null while the summary is exact. */
    private @Nullable TrackedLeaders tracked;

    TopKSummary(Spec spec, HeavyHitterKind.Sizes sizes, TopKKind kind) {
        super(spec, sizes);
        this.kind = kind;
        this.mayExtend = kind.extendsExactCounts();
    }

    @Override
    int maxExactValues() {
        return isExtended ? EXTENDED_VALUES : super.maxExactValues();
    }

    @Override
    int extendedExactValues() {
        return mayExtend ? EXTENDED_VALUES : super.maxExactValues();
    }

    @Override
    long maxDictionaryBytes() {
        return isExtended ? EXTENDED_DICTIONARY_BYTES : super.maxDictionaryBytes();
    }

    /** Extends once, if the k-th count would not stand out from the noise that the smaller counts make in a sketch. */
    @Override
    boolean extendExactCounts() {
        if (isExtended || !mayExtend) {
            return false;
        }
        CountTable counts = requireNonNull(requireNonNull(exact()).counted(Integer.MAX_VALUE));
        long least = counts.countAtRank(kind.k());
        double[] tail = {0};
        counts.forEach((fingerprint, count) -> tail[0] += count > least ? 0 : (double) count * (double) count);
        isExtended = least == 0
                || (double) least
                        < STANDS_OUT
                                * HeavyHitterSketch.counterDeviation(
                                        kind.hitters().threshold(), tail[0]);
        return isExtended;
    }

    @Override
    public void economize() {
        mayExtend = false;
        if (isExtended) {
            isExtended = false;
            leaveExactCounts();
            checkDictionarySize();
        }
    }

    @Override
    public HeavyHitterSketch leaveExactCounts() {
        ValueCounts counts = exact();
        if (counts == null) {
            return asSketch();
        }
        TrackedLeaders leaders = TrackedLeaders.leaders(
                counts.repeatedValues(), dictionary(), MIN_TRACKED + TRACKED_PER_PLACE * kind.k());
        HeavyHitterSketch sketch = super.leaveExactCounts();
        tracked = leaders;
        return sketch;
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
