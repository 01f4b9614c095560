package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.LossyCounts;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.heavy.ValueDecoder;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.robust.RangeCounts;
import io.robustsketches.internal.robust.RangeSketch;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A monitor of heavy hitters: one of F_2, which gives the cutoff, and the values' counts. Those start as a list, which is exact
 * and then kept by lossy counting. The list grows as the root of the rows, so once it is larger than sketches would be, or a
 * batch comes as sketches, it is closed, and later batches go into {@link RangeCounts}.
 */
final class HeavyHitterMonitor extends MonitorState {
    /** Below this, the sketches of a thousand batches would not fit in 63 MB, and a list lasts longer. */
    private static final double MIN_THRESHOLD_TO_CLOSE_LIST = 0.02;

    private final double threshold;
    private RobustHeavyHitters hitters;

    /** Null while the list is open. */
    private @Nullable RangeCounts ranges;

    /** After that, the exact batch that is being appended, by reversible fingerprints. */
    private CountTable batchCounts = new CountTable(0);

    private ValueDictionary batchValues = new ValueDictionary();

    HeavyHitterMonitor(Spec spec, RobustPlan plan, double threshold) {
        super(spec, plan);
        this.threshold = threshold;
        this.hitters = new RobustHeavyHitters(threshold, statistic(), new LossyCounts());
    }

    @Override
    void appendExact(BatchSummary batch) {
        CountTable counts = batch.exactCounts();
        append(batch.spec().valueType(), counts.size(), receiver -> batch.forEachValue(counts, receiver));
    }

    @Override
    void noteValue(long fingerprint, byte[] bytes, int offset, int length, long count) {
        if (ranges == null) {
            hitters.counts().add(fingerprint, bytes, offset, length, count);
        } else if (ShortValues.isShort(spec().valueType().isWord(), bytes, offset, length)) {
            batchCounts.add(ShortValues.encrypt(spec().key(), ShortValues.pack(bytes, offset, length)), count);
        } else {
            batchCounts.add(fingerprint, count);
            batchValues.put(fingerprint, Arrays.copyOfRange(bytes, offset, offset + length));
        }
    }

    @Override
    void finishAppend(List<RangeSketch> sketched) {
        super.finishAppend(sketched);
        if (ranges == null && sketched.isEmpty()) {
            hitters.forgetIfGrown();
            ranges = hasOutgrownList() ? new RangeCounts(threshold) : null;
            return;
        }
        ranges = ranges == null ? new RangeCounts(threshold) : ranges;
        List<RangeSketch> ofBatch = sketched;
        if (sketched.isEmpty()) {
            ofBatch = RangeSketch.forBatch(ranges.batches(), threshold, spec().key());
            RangeSketch.addToAll(ofBatch, batchCounts, batchValues);
            batchCounts = new CountTable(0);
            batchValues = new ValueDictionary();
        }
        ranges.append(ofBatch);
        hitters.forgetIfNegligible();
    }

    /** An entry stores in about eight bytes, and a counter in about one. So the list is then as large as eight sketches. */
    private boolean hasOutgrownList() {
        return !isExact()
                && threshold >= MIN_THRESHOLD_TO_CLOSE_LIST
                && hitters.counts().size() > HeavyHitterSketch.counterBytes(threshold) / Long.BYTES;
    }

    @Override
    long rangeBatches() {
        return ranges == null ? 0 : ranges.batches();
    }

    @Override
    public Estimate estimate() {
        return published(RobustHeavyHitters.F2_EPSILON).squareRoot();
    }

    @Override
    public List<HeavyHitter> heavyHitters(ValueType type) {
        spec().checkValueType(type);
        if (ranges == null) {
            return hitters.published();
        }
        return candidates(ranges, 0, 0)
                .filter(value -> (double) value.count().estimate() >= HeavyHitter.REPORTED * hitters.cutoff())
                .map(value -> new HeavyHitter(value.value(), value.count().estimate()))
                .sorted(HeavyHitter.LARGEST_FIRST)
                .toList();
    }

    @Override
    public List<RankedValue> topK(int k, ValueType type) {
        spec().checkValueType(type);
        if (ranges == null) {
            return hitters.counts().top(k);
        }
        long noise = ranges.errorBound((double) totalWeight());
        long least = noise + hitters.counts().forgotten();
        return RankedValue.top(
                candidates(ranges, noise, ranges.errorBound(k))
                        .filter(value -> value.count().estimate() > least),
                k);
    }

    /** The values of the list and of all complete ranges, with the sum of their counts in both. */
    private Stream<RankedValue> candidates(RangeCounts sketches, long errorBelow, long errorAbove) {
        Key key = spec().key();
        boolean isWord = spec().valueType().isWord();
        ValueDictionary candidates = sketches.candidates();
        hitters.counts()
                .values()
                .forEach(bytes -> candidates.put(
                        ShortValues.fingerprint(key, isWord, bytes, 0, bytes.length),
                        ShortValues.isShort(isWord, bytes, 0, bytes.length) ? ValueDictionary.SHORT : bytes));
        ValueDecoder values = new ValueDecoder(key, spec().valueType());
        List<RankedValue> counts = new ArrayList<>();
        candidates.forEach((fingerprint, longValue) -> {
            byte[] bytes = values.decode(fingerprint, candidates);
            BoundedCount listed = hitters.counts().count(key.fingerprint(bytes, 0, bytes.length));
            counts.add(new RankedValue(
                    bytes,
                    BoundedCount.around(
                            listed.estimate() + sketches.estimate(fingerprint, longValue.length > 0),
                            errorBelow + listed.estimate() - listed.lower(),
                            errorAbove + listed.upper() - listed.estimate(),
                            totalWeight())));
        });
        return counts.stream();
    }

    @Override
    public int formatVersion() {
        return ranges == null ? super.formatVersion() : 3;
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        super.writeBody(out, canonical);
        hitters.counts().write(out);
        if (ranges != null) {
            ranges.write(out);
        }
    }

    /** Only a sketched batch makes the framework need version 3, and it also closes the list. */
    @Override
    public void readBody(ByteReader in) {
        super.readBody(in);
        hitters = new RobustHeavyHitters(threshold, statistic(), LossyCounts.read(in, spec().key(), totalWeight()));
        if (in.version() > 2) {
            ((Monitored) spec().kind()).checkNew();
            ranges = RangeCounts.read(in, threshold, spec().key());
        }
    }
}
