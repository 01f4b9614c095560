package io.robustsketches.internal.heavy;

import io.robustsketches.internal.estimator.CounterUpdates;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.KeyCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.ValueType;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** L2 heavy hitters from searchable counters, and the names of the most frequent values so far. */
public final class HeavyHitterSketch {
    /** Puts the median of nine rows within a quarter of the bar, for each of up to 1 / threshold² keys at once. */
    private static final double WIDTH_FACTOR = 73;

    private static final int MIN_WIDTH = 1024;
    /** A query may hold many sketches, so the arrays for a batch's signs and votes belong to the thread. */
    private static final ThreadLocal<long[][]> ARRAYS = ThreadLocal.withInitial(() -> new long[2][RowBatch.CAPACITY]);

    private final double threshold;
    private final PrefixCounters counters;
    private final Candidates candidates;

    public HeavyHitterSketch(double threshold) {
        this(threshold, new PrefixCounters((int) width(threshold)), new Names());
    }

    private HeavyHitterSketch(double threshold, PrefixCounters counters, Names names) {
        this.threshold = threshold;
        this.counters = counters;
        this.candidates = new Candidates(counters, threshold, names);
    }

    private static double width(double threshold) {
        return Math.max(MIN_WIDTH, Math.ceil(WIDTH_FACTOR / (threshold * threshold)));
    }

    /** What the counters take once they have widened. */
    public static double counterBytes(double threshold) {
        return width(threshold) * PrefixCounters.ROWS * Long.BYTES;
    }

    public void add(RowBatch rows, int from, int to) {
        long[] signs = ARRAYS.get()[0];
        setSigns(rows.fingerprints(), from, to, signs);
        for (int row = from; row < to && rows.anyLong(); row++) {
            signs[row - from] ^= PrefixCounters.flips(rows.isLong(row));
        }
        addSigned(rows.run(from, to), signs, row -> rows.isLong(row) ? rows.name(row) : Names.SHORT);
    }

    /** Adds rows whose long values are among the names. */
    public void add(Run run, Names names) {
        long[] fingerprints = run.fingerprints();
        long[] signs = ARRAYS.get()[0];
        for (int from = run.from(); from < run.to(); from += RowBatch.CAPACITY) {
            int to = Math.min(run.to(), from + RowBatch.CAPACITY);
            setSigns(fingerprints, from, to, signs);
            for (int row = from; row < to && names.size() > 0; row++) {
                signs[row - from] ^= PrefixCounters.flips(names.isLong(fingerprints[row]));
            }
            addSigned(run.part(from, to), signs, row -> names.get(fingerprints[row]));
        }
    }

    public void add(KeyCounts counts, Names names) {
        counts.addTo((fingerprints, weights, from, to) -> add(new Run(fingerprints, weights, from, to), names));
    }

    /** As for short values. Indexed from 0, so that the JIT makes vector code of it. */
    private static void setSigns(long[] fingerprints, int from, int to, long[] signs) {
        System.arraycopy(fingerprints, from, signs, 0, to - from);
        for (int row = 0; row < to - from; row++) {
            signs[row] = PrefixCounters.signs(signs[row], false);
        }
    }

    private void addSigned(Run run, long[] signs, IntFunction<byte[]> nameOfRow) {
        long[] fingerprints = run.fingerprints();
        long[] votes = ARRAYS.get()[1];
        int from = run.from();
        Arrays.fill(votes, 0, run.size(), 0);
        counters.addAll(
                new CounterUpdates(fingerprints, run.weights(), from, run.to()), signs, candidates.bar(), votes);
        for (int row = from; row < run.to(); row++) {
            if (votes[row - from] > PrefixCounters.VOTING_ROWS / 2
                    && !candidates.names().contains(fingerprints[row])
                    && counters.isAbove(fingerprints[row], signs[row - from], candidates.bar())) {
                candidates.admit(fingerprints[row], nameOfRow.apply(row));
            }
        }
    }

    public void merge(HeavyHitterSketch other) {
        counters.merge(other.counters);
        candidates.admitAll(other.candidates.names());
    }

    public double secondMoment() {
        return counters.secondMoment();
    }

    public List<HeavyHitter> heavyHitters(Key key, ValueType type) {
        return report(counters, candidates.names(), false, key, type);
    }

    /** The heavy hitters of this sketch less an earlier one. The names in the last argument are known besides their own. */
    public List<HeavyHitter> changesSince(HeavyHitterSketch before, Names more, Key key, ValueType type) {
        Names names = new Names();
        Stream.of(candidates.names(), before.candidates.names(), more).forEach(names::putAll);
        return report(counters.minus(before.counters), names, true, key, type);
    }

    private List<HeavyHitter> report(PrefixCounters vector, Names names, boolean signed, Key key, ValueType type) {
        double bar = bar(vector);
        return new Peeling(vector, bar, signed)
                .findAll(names).stream()
                        .filter(found -> (double) (signed ? Math.abs(found.count()) : found.count())
                                >= HeavyHitter.REPORTED * bar)
                        .map(found -> new HeavyHitter(found.name(names, key, type), found.count()))
                        .sorted(HeavyHitter.LARGEST_FIRST)
                        .toList();
    }

    private double bar(PrefixCounters vector) {
        return HeavyHitter.bar(threshold, Math.max(1, vector.secondMoment()));
    }

    /** The k largest that can be told from the noise. */
    public List<RankedValue> top(int k, Tracked tracked, long rows, Key key, ValueType type) {
        Names names = new Names();
        names.putAll(candidates.names());
        names.putAll(tracked.names());
        double bar = bar(counters);
        Map<Long, Found> keys = named(names);
        // A value at the threshold is ranked although no part kept its name.
        new Peeling(counters, bar, false)
                .findAll(names).stream()
                        .filter(found -> !found.isLong() || (double) found.count() >= HeavyHitter.REPORTED * bar)
                        .forEach(found -> keys.putIfAbsent(found.fingerprint(), found));
        CountReading reading = new CountReading(counters, keys.values(), tracked.counts(), rows, bar);
        long noise = reading.noise();
        long above = reading.margin(k);
        Function<Found, BoundedCount> count = found -> reading.count(found.fingerprint(), found.isLong(), noise, above);
        List<Found> ranked = keys.values().stream()
                .map(found -> found.withCount(count.apply(found).estimate()))
                .filter(found -> found.count() > noise)
                .sorted(Found.LARGEST_FIRST)
                .toList();
        long least = ranked.size() > k ? ranked.get(k - 1).count() : 0;
        return RankedValue.top(
                ranked.stream()
                        .takeWhile(found -> found.count() >= least)
                        .map(found -> new RankedValue(found.name(names, key, type), count.apply(found))),
                k);
    }

    public FrequencyLookup lookup(long rows) {
        CountReading reading =
                new CountReading(counters, named(candidates.names()).values(), new CountTable(0), rows, bar(counters));
        long margin = reading.margin(1);
        return (fingerprint, isLong) -> reading.count(fingerprint, isLong, margin, margin);
    }

    private Map<Long, Found> named(Names names) {
        Map<Long, Found> keys = new HashMap<>();
        for (long fingerprint : names.fingerprints()) {
            boolean isLong = names.isLong(fingerprint);
            keys.put(fingerprint, new Found(fingerprint, isLong, counters.estimate(fingerprint, isLong)));
        }
        return keys;
    }

    public long heapBytes() {
        return 80 + counters.heapBytes() + candidates.names().heapBytes();
    }

    public void write(ByteWriter out) {
        counters.write(out);
        candidates.kept().write(out);
    }

    public static HeavyHitterSketch read(double threshold, ByteReader in) {
        in.requirePacked((long) (counterBytes(threshold) / Long.BYTES));
        PrefixCounters counters = new PrefixCounters((int) width(threshold));
        counters.read(in);
        return new HeavyHitterSketch(threshold, counters, Names.read(in));
    }
}
