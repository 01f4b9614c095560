package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.CountLookup;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.heavy.StoredCountIndex;
import io.robustsketches.internal.heavy.TrackedLeaders;
import io.robustsketches.internal.heavy.ValueDecoder;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.RunBuffer;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.CountReader;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.StateType;
import io.robustsketches.internal.summary.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The L2 heavy hitters of all rows. */
public class HeavyHitterSummary extends CountingSummary<HeavyHitterSketch> {
    public static final StateType<HeavyHitterSummary> TYPE =
            new StateType<>(HeavyHitterSummary.class, "This needs an l2_heavy_hitters_sketch, and was given %s");

    private final HeavyHitterKind.Sizes sizes;
    /** The long values among the exact counts. */
    private @Nullable ValueDictionary dictionary;

    /** Rows of short values that wait, because the sketch takes a long run faster. Null unless buffers are allowed. */
    private @Nullable RunBuffer waiting;

    HeavyHitterSummary(Spec spec, HeavyHitterKind.Sizes sizes) {
        super(spec);
        this.sizes = sizes;
    }

    @Override
    int maxExactValues() {
        return sizes.maxExactValues();
    }

    @Override
    public void add(RowBatch batch, int from, int to) {
        if (exact() == null && batch.anyLong()) {
            note(batch.run(from, to));
            addToSketch(batch, from, to);
            return;
        }
        if (batch.anyLong()) {
            ownDictionary().putLongValues(batch, from, to);
        }
        super.add(batch, from, to);
        checkDictionarySize();
    }

    void addToSketch(RowBatch batch, int from, int to) {
        asSketch().add(batch, from, to);
    }

    @Override
    public void mergeSame(Summary summary) {
        ValueDictionary theirs = ((HeavyHitterSummary) summary).dictionary;
        if (theirs != null) {
            ownDictionary().putAll(theirs);
        }
        super.mergeSame(summary);
        checkDictionarySize();
    }

    private ValueDictionary ownDictionary() {
        dictionary = dictionary();
        return dictionary;
    }

    final ValueDictionary dictionary() {
        return dictionary == null ? new ValueDictionary() : dictionary;
    }

    /** The most that the bytes of exactly counted values may take. */
    long maxDictionaryBytes() {
        return sizes.exactBytes();
    }

    /** A sketch keeps a dictionary of its own, and takes over if the one here has outgrown it. */
    final void checkDictionarySize() {
        long bytes = dictionary == null ? 0 : dictionary.heapBytes();
        if (exact() == null
                || (bytes > maxDictionaryBytes() && !(extendExactCounts() && bytes <= maxDictionaryBytes()))) {
            leaveExactCounts();
            dictionary = null;
        }
    }

    @Override
    HeavyHitterSketch toSketch(ValueCounts counts) {
        HeavyHitterSketch fresh = new HeavyHitterSketch(sizes.threshold());
        fresh.add(counts, dictionary());
        return fresh;
    }

    @Override
    void addToSketch(HeavyHitterSketch target, Run run) {
        if (waiting == null || dictionary != null || run.size() >= HeavyHitterSketch.LONG_RUN / 2) {
            target.add(run, dictionary());
            return;
        }
        if (waiting.size() + run.size() > HeavyHitterSketch.LONG_RUN) {
            finish();
        }
        waiting.append(run);
    }

    @Override
    public void allowBuffers() {
        waiting = waiting == null ? new RunBuffer() : waiting;
    }

    @Override
    public boolean needsFinishing() {
        return waiting != null && waiting.size() > 0;
    }

    @Override
    public void finish() {
        if (waiting != null && waiting.size() > 0) {
            asSketch().add(waiting.all(), false, row -> ValueDictionary.SHORT);
            waiting.clear();
        }
    }

    @Override
    void addToSketch(HeavyHitterSketch target, CountingSummary<HeavyHitterSketch> other) {
        ValueCounts counts = other.exact();
        if (counts == null) {
            target.merge(other.asSketch());
        } else {
            target.add(counts, dictionary());
        }
    }

    @Override
    @Nullable
    public Run uncountedRows() {
        return dictionary == null ? super.uncountedRows() : null;
    }

    @Override
    public Estimate estimate() {
        Statistic squares = SecondMoment.INSTANCE;
        CountTable counts = counted();
        Estimate estimate = counts == null
                ? Estimate.of(
                        squares,
                        asSketch().secondMoment(),
                        HeavyHitterSketch.F2_ERROR * sizes.threshold(),
                        squares.possible((double) totalWeight()))
                : Estimate.exact(counts.exact(squares));
        return estimate.squareRoot();
    }

    @Override
    public List<HeavyHitter> heavyHitters(ValueType type) {
        spec.checkValueType(type);
        CountTable counts = counted();
        if (counts == null) {
            return asSketch().heavyHitters(values()).stream()
                    .map(hitter -> new HeavyHitter(hitter.value(), Math.min(totalWeight(), hitter.count())))
                    .toList();
        }
        return exactlyHeavy(counts, dictionary());
    }

    private List<HeavyHitter> exactlyHeavy(CountTable counts, ValueDictionary known) {
        double cutoff = HeavyHitter.cutoff(sizes.threshold(), counts.exact(SecondMoment.INSTANCE));
        List<HeavyHitter> hitters = new ArrayList<>();
        counts.forEach((fingerprint, count) -> {
            if (count != 0 && Math.abs((double) count) >= cutoff) {
                hitters.add(new HeavyHitter(values().decode(fingerprint, known), count));
            }
        });
        hitters.sort(HeavyHitter.LARGEST_FIRST);
        return hitters;
    }

    /** The heavy hitters of these counts less earlier ones, by the L2 of that difference. */
    public List<HeavyHitter> changesSince(HeavyHitterSummary before, ValueType type) {

        spec.checkValueType(type);
        CountTable earlier = before.counted();
        CountTable later = counted();
        ValueDictionary known = ValueDictionary.union(before.dictionary(), dictionary());
        if (earlier == null || later == null) {

            return asSketch().changesSince(before.asSketch(), known, values()).stream()
                    .map(change -> new HeavyHitter(
                            change.value(), Math.clamp(change.count(), -before.totalWeight(), totalWeight())))
                    .toList();
        }
        CountTable changes = later.copy();
        changes.reserve(earlier.size() + later.size());
        earlier.forEach((fingerprint, count) -> changes.add(fingerprint, -count));
        return exactlyHeavy(changes, known);
    }

    @Override
    public List<RankedValue> topK(int k, ValueType type) {
        spec.checkValueType(type);
        CountTable counts = counted();
        if (counts == null) {
            return asSketch().top(k, tracked(), totalWeight(), values());
        }
        long least = counts.countAtRank(k);
        ValueDictionary known = dictionary();
        // The worst of the k so far is first, so that a million ties need no million objects at once.
        PriorityQueue<RankedValue> top = new PriorityQueue<>(RankedValue.LARGEST_FIRST.reversed());
        counts.forEach((fingerprint, count) -> {
            if (count >= least) {
                top.add(new RankedValue(values().decode(fingerprint, known), BoundedCount.exact(count)));
                if (top.size() > k) {
                    top.remove();
                }
            }
        });
        return RankedValue.top(top.stream(), k);
    }

    /** The counts that are known exactly beside the sketch. */
    TrackedLeaders tracked() {
        return TrackedLeaders.none();
    }

    @Override
    public CountLookup countLookup(ByteReader body, int origin) {
        body.readUnsigned();
        return body.readBoolean()
                ? new StoredCountIndex(body, origin)
                : asSketch().lookup(totalWeight());
    }

    final double threshold() {
        return sizes.threshold();
    }

    final ValueDecoder values() {
        return new ValueDecoder(spec.key(), spec.valueType());
    }

    @Override
    long sketchBytes() {
        return (long) HeavyHitterSketch.counterBytes(sizes.threshold()) / 2;
    }

    @Override
    public Summary smaller(double keptShare) {
        CountingSummary<HeavyHitterSketch> copy = sketchedCopy();
        copy.asSketch().keepCandidates(keptShare);
        return copy;
    }

    @Override
    long heapBytes(HeavyHitterSketch own) {
        return own.heapBytes();
    }

    @Override
    public long heapBytes() {
        return super.heapBytes()
                + (dictionary == null ? 0 : dictionary.heapBytes())
                + (waiting == null ? 0 : waiting.heapBytes());
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        CountTable counts = counted();
        out.writeUnsigned(totalWeight());
        out.writeBoolean(counts != null);
        if (counts == null) {
            asSketch().write(out);
        } else {
            counts.write(out, canonical);
            dictionary().write(out);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        long rows = in.readAtMost(Long.MAX_VALUE);
        if (!in.readBoolean()) {
            restore(rows, false, null, HeavyHitterSketch.read(sizes.threshold(), in));
            return;
        }
        CountTable counts = CountTable.read(in, rows, false);
        in.check(counts.size() <= extendedExactValues(), "it has too many counts");
        restore(rows, false, counts, null);
        ValueDictionary read = ValueDictionary.read(in);
        dictionary = read.size() == 0 ? null : read;
    }

    @Override
    public @Nullable Run readBodyAsRows(ByteReader in, CountReader reader) {
        Run rows = readCountsAsRows(in, in.readUnsigned(), reader);
        return rows != null && in.readUnsigned() == 0 ? rows : null;
    }
}
