package io.robustsketches.internal.summary.mergeable;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.StateType;
import io.robustsketches.internal.summary.Summary;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A column's profile. It is a top-k summary that also counts NULLs, and starts three more sketches when it leaves exact counts. */
public final class ProfileSummary extends TopKSummary {
    public static final StateType<ProfileSummary> TYPE =
            new StateType<>(ProfileSummary.class, "This needs the state of robust_profile, and was given %s");

    private final int k;
    private long nulls;

    /** Null while the summary is exact. */
    private @Nullable ProfileSketches statistics;

    ProfileSummary(Spec spec, HeavyHitterKind.Sizes sizes, TopKKind top) {
        super(spec, sizes, top);
        this.k = top.k();
    }

    @Override
    public void add(Run run) {
        int row = run.from();
        while (row < run.to() && run.fingerprints()[row] != ProfileKind.NULL_FINGERPRINT) {
            row++;
        }
        Run values = row == run.to() ? run : takeNulls(run);
        if (values.size() > 0) {
            super.add(values);
        }
    }

    /** Counts a run's NULLs, and returns its other rows. */
    private Run takeNulls(Run run) {
        CountList values = new CountList(run.size());
        for (int row = run.from(); row < run.to(); row++) {
            if (run.fingerprints()[row] == ProfileKind.NULL_FINGERPRINT) {
                nulls += run.weight(row);
            } else {
                values.add(run.fingerprints()[row], run.weight(row));
            }
        }
        return values.asRun();
    }

    @Override
    public HeavyHitterSketch leaveExactCounts() {
        ValueCounts counts = exact();
        if (counts == null) {
            return asSketch();
        }
        ProfileSketches started = new ProfileSketches(spec.key());
        counts.addTo(started);
        HeavyHitterSketch sketch = super.leaveExactCounts();
        statistics = started;
        return sketch;
    }

    private ProfileSketches statistics() {
        return requireNonNull(statistics);
    }

    @Override
    void addToSketch(RowBatch batch, int from, int to) {
        super.addToSketch(batch, from, to);
        statistics().addAll(batch.run(from, to));
    }

    @Override
    void addToSketch(HeavyHitterSketch target, Run run) {
        super.addToSketch(target, run);
        statistics().addAll(run);
    }

    @Override
    void addToSketch(HeavyHitterSketch target, CountingSummary<HeavyHitterSketch> other) {
        super.addToSketch(target, other);
        ValueCounts counts = other.exact();
        if (counts == null) {
            statistics().merge(((ProfileSummary) other).statistics());
        } else {
            counts.addTo(statistics());
        }
    }

    @Override
    public void mergeSame(Summary other) {
        nulls += ((ProfileSummary) other).nulls;
        super.mergeSame(other);
    }

    public Profile profile() {
        CountTable counts = counted();
        long rows = totalWeight();
        List<RankedValue> top = topK(k, spec.valueType());
        IntToDoubleFunction statistic = index ->
                counts == null ? statistics().estimate(index, rows) : counts.exact(ProfileSketches.statistic(index));
        long unlisted =
                rows - top.stream().mapToLong(ranked -> ranked.count().lower()).sum();
        return new Profile(
                rows + nulls,
                nulls,
                Math.round(statistic.applyAsDouble(ProfileSketches.DISTINCT)),
                statistic.applyAsDouble(ProfileSketches.ENTROPY),
                statistic.applyAsDouble(ProfileSketches.SQUARES),
                top,
                counts == null
                        ? Math.clamp(unlisted, 0, asSketch().maxCountOutside(top, spec.key(), spec.valueType()))
                        : counts.countAtRank(k + 1),
                counts != null);
    }

    @Override
    public @Nullable Run uncountedRows() {
        return nulls == 0 ? super.uncountedRows() : null;
    }

    @Override
    long sketchBytes() {
        return super.sketchBytes() + ProfileSketches.initialBytes();
    }

    @Override
    public long heapBytes() {
        return super.heapBytes() + 16 + (statistics == null ? 0 : statistics.heapBytes());
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(nulls);
        super.writeBody(out, canonical);
        if (statistics != null) {
            statistics.write(out);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        nulls = in.readUnsigned();
        super.readBody(in);
        if (exact() == null) {
            statistics = new ProfileSketches(spec.key());
            statistics.read(in);
        }
    }
}
