package io.robustsketches.internal.summary;

import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.KeyCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.FrequencyLookup;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.Names;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.heavy.Tracked;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The L2 heavy hitters of all rows. */
class HeavyHitterSummary extends CountingSummary<HeavyHitterSketch> {
    /** Some 3.5 deviations of the counters' F_2, as a part of the threshold. */
    private static final double F2_ERROR = 0.25;

    private final HeavyHitterKind.Sizes sizes;
    /** The long values among the exact counts. */
    private @Nullable Names names;

    HeavyHitterSummary(Spec spec, HeavyHitterKind.Sizes sizes) {
        super(spec);
        this.sizes = sizes;
    }

    @Override
    int exactKeys() {
        return sizes.exactKeys();
    }

    @Override
    public void add(RowBatch batch, int from, int to) {
        if (exact() == null) {
            note(batch.run(from, to));
            addToSketch(batch, from, to);
            return;
        }
        for (int row = from; row < to && batch.anyLong(); row++) {
            if (batch.isLong(row) && !ownNames().contains(batch.fingerprints()[row])) {
                ownNames().put(batch.fingerprints()[row], batch.name(row));
            }
        }
        super.add(batch, from, to);
        finishWithNames();
    }

    void addToSketch(RowBatch batch, int from, int to) {
        asSketch().add(batch, from, to);
    }

    @Override
    void mergeSame(Summary summary) {
        Names theirs = ((HeavyHitterSummary) summary).names;
        if (theirs != null) {
            ownNames().putAll(theirs);
        }
        super.mergeSame(summary);
        finishWithNames();
    }

    private Names ownNames() {
        names = names();
        return names;
    }

    final Names names() {
        return names == null ? new Names() : names;
    }

    /** A sketch keeps its own names, and takes over if those here have outgrown it. */
    private void finishWithNames() {
        if (names != null && (exact() == null || names.heapBytes() > sizes.exactBytes())) {
            leaveExactCounts();
            names = null;
        }
    }

    @Override
    HeavyHitterSketch toSketch(KeyCounts counts) {
        HeavyHitterSketch fresh = new HeavyHitterSketch(sizes.threshold());
        fresh.add(counts, names());
        return fresh;
    }

    @Override
    void addToSketch(HeavyHitterSketch target, Run run) {
        target.add(run, names());
    }

    @Override
    void addToSketch(HeavyHitterSketch target, CountingSummary<HeavyHitterSketch> other) {
        KeyCounts counts = other.exact();
        if (counts == null) {
            target.merge(other.asSketch());
        } else {
            target.add(counts, names());
        }
    }

    @Override
    @Nullable
    Run uncountedRows() {
        return names == null ? super.uncountedRows() : null;
    }

    @Override
    public Estimate estimate() {
        Statistic squares = SecondMoment.INSTANCE;
        CountTable counts = counted();
        Estimate estimate = counts == null
                ? Estimate.of(
                        squares, asSketch().secondMoment(), F2_ERROR * sizes.threshold(), squares.possible((double)
                                gross()))
                : Estimate.exact(counts.exact(squares));
        return estimate.squareRoot();
    }

    @Override
    public List<HeavyHitter> heavyHitters(ValueType type) {
        spec.checkValueType(type);
        CountTable counts = counted();
        if (counts == null) {
            return asSketch().heavyHitters(spec.key(), spec.valueType()).stream()
                    .map(hitter -> new HeavyHitter(hitter.value(), Math.min(gross(), hitter.count())))
                    .toList();
        }
        return exactlyHeavy(counts, names());
    }

    private List<HeavyHitter> exactlyHeavy(CountTable counts, Names known) {
        double bar = HeavyHitter.bar(sizes.threshold(), counts.exact(SecondMoment.INSTANCE));
        List<HeavyHitter> hitters = new ArrayList<>();
        counts.forEach((fingerprint, count) -> {
            if (count != 0 && Math.abs((double) count) >= bar) {
                hitters.add(new HeavyHitter(known.resolve(fingerprint, spec.key(), spec.valueType()), count));
            }
        });
        hitters.sort(HeavyHitter.LARGEST_FIRST);
        return hitters;
    }

    /** The heavy hitters of these counts less earlier ones, by the L2 of that difference. */
    List<HeavyHitter> changesSince(HeavyHitterSummary before, ValueType type) {

        spec.checkValueType(type);
        CountTable earlier = before.counted();
        CountTable later = counted();
        Names known = new Names();
        known.putAll(before.names());
        known.putAll(names());
        if (earlier == null || later == null) {
            return asSketch().changesSince(before.asSketch(), known, spec.key(), spec.valueType()).stream()
                    .map(change ->
                            new HeavyHitter(change.value(), Math.clamp(change.count(), -before.gross(), gross())))
                    .toList();
        }
        CountTable changes = later.copy();
        changes.reserve(earlier.size() + later.size());
        earlier.forEach((fingerprint, count) -> changes.add(fingerprint, -count));
        return exactlyHeavy(changes, known);
    }

    @Override
    HeavyHitterSummary asHeavyHitters() {
        return this;
    }

    @Override
    public List<RankedValue> topK(int k, ValueType type) {
        spec.checkValueType(type);
        CountTable counts = counted();
        if (counts == null) {
            return asSketch().top(k, tracked(), gross(), spec.key(), spec.valueType());
        }
        long least = counts.countAtRank(k);
        Names known = names();
        // The worst of the k so far is first, so that a million ties need no million objects at once.
        PriorityQueue<RankedValue> top = new PriorityQueue<>(RankedValue.LARGEST_FIRST.reversed());
        counts.forEach((fingerprint, count) -> {
            if (count >= least) {
                top.add(new RankedValue(
                        known.resolve(fingerprint, spec.key(), spec.valueType()), BoundedCount.exact(count)));
                if (top.size() > k) {
                    top.remove();
                }
            }
        });
        return RankedValue.top(top.stream(), k);
    }

    /** The counts that are known exactly beside the sketch. */
    Tracked tracked() {
        return Tracked.none();
    }

    @Override
    public FrequencyLookup frequencies() {
        CountTable counts = counted();
        return counts == null
                ? asSketch().lookup(gross())
                : (fingerprint, isLong) -> BoundedCount.exact(counts.get(fingerprint));
    }

    @Override
    long heapBytes(HeavyHitterSketch own) {
        return own.heapBytes();
    }

    @Override
    public long heapBytes() {
        return super.heapBytes() + (names == null ? 0 : names.heapBytes());
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        CountTable counts = counted();
        out.writeUnsigned(gross());
        out.writeBoolean(counts != null);
        if (counts == null) {
            asSketch().write(out);
        } else {
            counts.write(out, canonical);
            names().write(out);
        }
    }

    @Override
    void readBody(ByteReader in) {
        long rows = in.readAtMost(Long.MAX_VALUE);
        if (!in.readBoolean()) {
            restore(rows, false, null, HeavyHitterSketch.read(sizes.threshold(), in));
            return;
        }
        CountTable counts = CountTable.read(in, rows, false);
        in.check(counts.size() <= exactKeys(), "it has too many counts");
        restore(rows, false, counts, null);
        Names read = Names.read(in);
        names = read.size() == 0 ? null : read;
    }
}
