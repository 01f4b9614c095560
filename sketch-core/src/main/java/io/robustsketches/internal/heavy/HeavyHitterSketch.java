package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * L2 heavy hitters, from a CountSketch (Charikar, Chen and Farach-Colton) that can be searched, and a set of
 * candidates. The cutoff is threshold * L2. One repetition estimates a count with a variance of F_2 / width, which is
 * cutoff² / 73.
 */
public final class HeavyHitterSketch {
    /**
     * Puts the median of nine repetitions within a quarter of the cutoff, for up to 1 / threshold² values at once. {@code WorstCaseTest} checks it. Frozen by the stored format.
     */
    private static final double WIDTH_FACTOR = 73;

    private static final int MIN_WIDTH = 1024;

    /** The relative error of F_2 over the threshold: 3.5 standard deviations of a median of nine, 0.42 * sqrt(2 / 73) each. */
    public static final double F2_ERROR = 0.25;
    /** The most rows that are added at once. So many bring each repetition's counters into the cache only once. */
    public static final int LONG_RUN = 8192;

    /** A value that adds the candidates' cutoff to its count is checked about this many times on the way. */
    private static final int CHECKS_PER_CUTOFF = 4;

    private static final int MAX_CHECK_SPACING = 16;

    private final double threshold;
    private final PrefixCounters counters;
    private final CandidateSet candidates;
    private int runs;

    public HeavyHitterSketch(double threshold) {
        this(threshold, new PrefixCounters((int) width(threshold)), new ValueDictionary());
    }

    private HeavyHitterSketch(double threshold, PrefixCounters counters, ValueDictionary dictionary) {
        this.threshold = threshold;
        this.counters = counters;
        this.candidates = new CandidateSet(counters, threshold, dictionary);
    }

    private static double width(double threshold) {
        return Math.max(MIN_WIDTH, Math.ceil(WIDTH_FACTOR / (threshold * threshold)));
    }

    /** What the counters take once they have widened. */
    public static double counterBytes(double threshold) {
        return width(threshold) * PrefixCounters.REPETITIONS * Long.BYTES;
    }

    public void add(RowBatch rows, int from, int to) {
        add(
                rows.run(from, to),
                rows.anyLong() ? rows::isLong : null,
                row -> rows.isLong(row) ? rows.valueBytes(row) : ValueDictionary.SHORT);
    }

    /** Adds rows whose long values are in the dictionary. */
    public void add(Run run, ValueDictionary dictionary) {
        add(run, dictionary.size() > 0, row -> dictionary.get(run.fingerprints()[row]));
    }

    /** The function gives each row's bytes, which are {@link ValueDictionary#SHORT} unless its value is long. */
    public void add(Run run, boolean anyLong, IntFunction<byte[]> bytesOfRow) {
        add(run, anyLong ? row -> bytesOfRow.apply(row).length > 0 : null, bytesOfRow);
    }

    /** The predicate is null if all values are short. */
    private void add(Run all, @Nullable IntPredicate isLong, IntFunction<byte[]> bytesOfRow) {
        IntConsumer admit = row -> {
            long fingerprint = all.fingerprints()[row];
            if (!candidates.dictionary().contains(fingerprint)) {
                candidates.admit(fingerprint, bytesOfRow.apply(row));
            }
        };
        for (int from = all.from(), to; from < all.to(); from = to) {
            // Until there is a cutoff every value is a candidate, so the runs are short.
            to = Math.min(all.to(), from + (candidates.cutoff() == 0 ? RowBatch.CAPACITY : LONG_RUN));
            // A long or weighted value may have one row here and be heavy overall, so all of those rows are checked.
            int spacing = isLong != null || all.weights() != null
                    ? 1
                    : Math.clamp(candidates.cutoff() / CHECKS_PER_CUTOFF, 1, MAX_CHECK_SPACING);
            RunUpdate.Sample sample =
                    new RunUpdate.Sample(Bits.cell(Bits.mix(++runs), spacing), spacing, candidates.cutoff());
            RunUpdate.add(counters, all.part(from, to), isLong, sample, admit);
        }
    }

    /** For reading only. */
    public ValueDictionary candidates() {
        return candidates.dictionary();
    }

    /** Makes values candidates, which stay if their estimates are among the highest. */
    public void offer(ValueDictionary values) {
        candidates.admitAll(values);
    }

    public long estimate(long fingerprint, boolean isLong) {
        return counters.estimate(fingerprint, isLong);
    }

    /** A bound on the error of {@link #estimate} in one direction, for so many values at once. */
    public long errorBound(double values) {
        return counters.histogram().errorBound(values);
    }

    public void add(ValueCounts counts, ValueDictionary dictionary) {
        if (counts.table() == null) {
            add(counts.all(), dictionary);
        } else {
            counts.addTo(
                    (fingerprints, weights, from, to) -> add(new Run(fingerprints, weights, from, to), dictionary));
        }
    }

    public void merge(HeavyHitterSketch other) {
        counters.merge(other.counters);
        candidates.admitAll(other.candidates.dictionary());
    }

    public double secondMoment() {
        return decoder(candidates.dictionary()).secondMoment();
    }

    private PeelingDecoder decoder(ValueDictionary dictionary) {
        return new PeelingDecoder(counters, threshold, false, dictionary);
    }

    public List<HeavyHitter> heavyHitters(ValueDecoder values) {
        ValueDictionary dictionary = candidates.dictionary();
        return decoder(dictionary).heavyValues().stream()
                .map(value -> new HeavyHitter(values.heavyValue(value, dictionary), value.count()))
                .sorted(HeavyHitter.LARGEST_FIRST)
                .toList();
    }

    /** The heavy hitters of this sketch less an earlier one. The known values are tried besides those of the sketches. */
    public List<HeavyHitter> changesSince(HeavyHitterSketch before, ValueDictionary known, ValueDecoder values) {
        ValueDictionary dictionary =
                ValueDictionary.union(candidates.dictionary(), before.candidates.dictionary(), known);
        return new PeelingDecoder(counters.minus(1, before.counters, 1), threshold, true, dictionary)
                .heavyValues().stream()
                        .map(value -> new HeavyHitter(values.changedValue(value, dictionary), value.count()))
                        .sorted(HeavyHitter.LARGEST_FIRST)
                        .toList();
    }

    /** The k largest that can be told from the noise. */
    public List<RankedValue> top(int k, TrackedLeaders tracked, long rows, ValueDecoder values) {
        ValueDictionary dictionary = ValueDictionary.union(candidates.dictionary(), tracked.dictionary());
        Map<Long, Candidate> all = estimates(dictionary);
        PeelingDecoder decoder = decoder(dictionary);
        // A value at the cutoff is ranked although it was a candidate in no part of the data.
        decoder.heavyValues().forEach(value -> all.putIfAbsent(value.fingerprint(), value));
        CountEstimator estimator = new CountEstimator(counters, all.values(), tracked.counts(), rows, decoder.cutoff());
        long noise = estimator.noiseLevel();
        long above = estimator.errorBound(k);
        Function<Candidate, BoundedCount> count =
                value -> estimator.count(value.fingerprint(), value.isLong(), noise, above);
        List<Candidate> ranked = all.values().stream()
                .map(value -> value.withCount(count.apply(value).estimate()))
                .filter(value -> value.count() > noise)
                .sorted(Candidate.LARGEST_FIRST)
                .toList();
        long least = ranked.size() > k ? ranked.get(k - 1).count() : 0;
        return RankedValue.top(
                ranked.stream()
                        .takeWhile(value -> value.count() >= least)
                        .map(value -> new RankedValue(values.heavyValue(value, dictionary), count.apply(value))),
                k);
    }

    /**
     * A bound on the count of every value but the listed ones. Once those are subtracted, the largest other value shows in a
     * majority of the repetitions, whether it is a candidate or not.
     */
    public long maxCountOutside(List<RankedValue> listed, Key key, ValueType type) {
        PrefixCounters residue = counters.copy();
        for (RankedValue ranked : listed) {
            byte[] value = ranked.value();
            residue.add(
                    ShortValues.fingerprint(key, type.isWord(), value, 0, value.length),
                    !ShortValues.isShort(type.isWord(), value, 0, value.length),
                    -ranked.count().estimate());
        }
        return residue.medianOfMaxima() + residue.histogram().errorBound(1);
    }

    /**
     * The values that are heavy in {@code this - ratio * before}, with their entries in that vector.
     *
     * @param unit the vector is computed in multiples of 1 / unit, so that rounding adds no noise
     */
    public List<Gap> gapsFrom(HeavyHitterSketch before, double ratio, double unit, ValueDictionary dictionary) {
        return new PeelingDecoder(counters.minus(unit, before.counters, unit * ratio), threshold, true, dictionary)
                .heavyValues().stream()
                        .map(value -> new Gap(value.fingerprint(), value.isLong(), (double) value.count() / unit))
                        .toList();
    }

    /** How far a value's count is from what was expected. */
    public record Gap(long fingerprint, boolean isLong, double size) {}

    /** The standard deviation of a counter, if the values that are left as noise have this F_2. */
    public static double counterDeviation(double threshold, double secondMoment) {
        return Math.sqrt(secondMoment / width(threshold));
    }

    /** Keeps only a share of its candidates. */
    public void keepCandidates(double share) {
        candidates.keep(share);
    }

    public CountLookup lookup(long rows) {
        double cutoff = HeavyHitter.cutoff(threshold, Math.max(1, counters.secondMoment()));
        return new CountEstimator(
                        counters, estimates(candidates.dictionary()).values(), new CountTable(0), rows, cutoff)
                .toLookup();
    }

    private Map<Long, Candidate> estimates(ValueDictionary dictionary) {
        WorkingMemory.reserve((long) Candidate.BOXED_BYTES * dictionary.size());
        Map<Long, Candidate> values = new HashMap<>();
        for (long fingerprint : dictionary.fingerprints()) {
            boolean isLong = dictionary.isLong(fingerprint);
            values.put(fingerprint, new Candidate(fingerprint, isLong, counters.estimate(fingerprint, isLong)));
        }
        return values;
    }

    public long heapBytes() {
        return 80 + counters.heapBytes() + candidates.dictionary().heapBytes();
    }

    public void write(ByteWriter out) {
        counters.write(out);
        candidates.kept().write(out);
    }

    public static HeavyHitterSketch read(double threshold, ByteReader in) {
        in.requirePacked((long) (counterBytes(threshold) / Long.BYTES));
        PrefixCounters counters = new PrefixCounters((int) width(threshold));
        counters.read(in);
        return new HeavyHitterSketch(threshold, counters, ValueDictionary.read(in));
    }
}
