package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.CountLookup;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.ValueDictionary;
import io.robustsketches.internal.rows.ValueType;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The heavy hitters of {@code after - before * rows(after) / rows(before)}: the values whose share of the rows has changed. */
public final class Trends {
    /** Counters are scaled up by at most this before they are subtracted. */
    private static final double MAX_UNIT = 1 << 10;

    private final HeavyHitterSummary before;
    private final HeavyHitterSummary after;
    private final double ratio;

    /**
     * One value's counts.
     *
     * @param value encoded, or null if neither sketch holds its bytes
     * @param expected its earlier count, scaled to the later number of rows
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    public record Entry(byte @Nullable [] value, long expected, long actual) {}

    private Trends(HeavyHitterSummary before, HeavyHitterSummary after) {
        this.before = before;
        this.after = after;
        this.ratio = before.totalWeight() == 0 ? 0 : (double) after.totalWeight() / (double) before.totalWeight();
    }

    /** Largest gap first. */
    public static List<Entry> of(HeavyHitterSummary before, HeavyHitterSummary after, ValueType type) {
        after.spec().checkValueType(type);
        CountTable earlier = before.counted();
        CountTable later = after.counted();
        Trends trends = new Trends(before, after);
        return (earlier == null || later == null ? trends.estimated() : trends.exact(earlier, later))
                .sorted(Comparator.comparingLong((Entry entry) -> -Math.abs(entry.actual() - entry.expected()))
                        .thenComparing(Entry::value, Comparator.nullsLast(Arrays::compareUnsigned)))
                .toList();
    }

    private Stream<Entry> exact(CountTable earlier, CountTable later) {
        CountTable all = later.copy();
        all.reserve(earlier.size() + later.size());
        earlier.forEach((fingerprint, count) -> all.add(fingerprint, 0));
        // Multiplying first keeps the gap at exactly 0 for a value whose share has not changed.
        LongToDoubleFunction expected = fingerprint -> (double) earlier.get(fingerprint)
                * (double) after.totalWeight()
                / (double) Math.max(1, before.totalWeight());
        DoubleAdder squares = new DoubleAdder();
        all.forEach(
                (fingerprint, count) -> squares.add(Math.pow((double) count - expected.applyAsDouble(fingerprint), 2)));
        double cutoff = HeavyHitter.cutoff(after.threshold(), squares.sum());
        ValueDictionary dictionary = ValueDictionary.union(before.dictionary(), after.dictionary());
        Stream.Builder<Entry> entries = Stream.builder();
        all.forEach((fingerprint, count) -> {
            double scaled = expected.applyAsDouble(fingerprint);
            if (cutoff > 0 && Math.abs((double) count - scaled) >= cutoff) {
                entries.add(new Entry(after.values().decode(fingerprint, dictionary), Math.round(scaled), count));
            }
        });
        return entries.build();
    }

    private Stream<Entry> estimated() {
        HeavyHitterSketch earlier = before.asSketch();
        HeavyHitterSketch later = after.asSketch();
        ValueDictionary dictionary = ValueDictionary.union(
                before.dictionary(), after.dictionary(), earlier.candidates(), later.candidates());
        double unit = Math.clamp(Math.floor(0x1p60 / (double) Math.max(1, after.totalWeight())), 1, MAX_UNIT);
        List<HeavyHitterSketch.Gap> gaps = later.gapsFrom(earlier, ratio, unit, dictionary);
        Function<HeavyHitterSketch.Gap, BoundedCount> earlierCounts = counts(before);
        Function<HeavyHitterSketch.Gap, BoundedCount> laterCounts = counts(after);
        return gaps.stream()
                .map(gap -> entry(
                        gap.isLong() && !dictionary.contains(gap.fingerprint())
                                ? null
                                : after.values().decode(gap.fingerprint(), dictionary),
                        gap.size(),
                        earlierCounts.apply(gap),
                        laterCounts.apply(gap)));
    }

    private static Function<HeavyHitterSketch.Gap, BoundedCount> counts(HeavyHitterSummary side) {
        CountTable exact = side.counted();
        if (exact != null) {
            return gap -> BoundedCount.exact(exact.get(gap.fingerprint()));
        }
        CountLookup lookup = side.asSketch().lookup(side.totalWeight());
        return gap -> lookup.count(Bytes.of(new byte[0]), gap.fingerprint(), gap.isLong());
    }

    /** The gap is known better than either count. So the count with the narrower bounds is taken, and the other follows. */
    private Entry entry(byte @Nullable [] value, double gap, BoundedCount earlier, BoundedCount later) {
        boolean trustsEarlier =
                ratio * (double) (earlier.upper() - earlier.lower()) < (double) (later.upper() - later.lower());
        double actual = trustsEarlier ? ratio * (double) earlier.estimate() + gap : (double) later.estimate();
        long rows = after.totalWeight();
        long rounded = Math.clamp(Math.round(later.lower() == later.upper() ? actual : Math.max(actual, gap)), 0, rows);
        long expected = earlier.lower() == earlier.upper()
                ? Math.round(ratio * (double) earlier.estimate())
                : Math.round((double) rounded - gap);
        return new Entry(value, Math.clamp(expected, 0, rows), rounded);
    }
}
