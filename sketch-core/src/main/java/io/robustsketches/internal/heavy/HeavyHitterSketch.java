package io.robustsketches.internal.heavy;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.CounterUpdates;
import io.robustsketches.internal.exact.KeyCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.rows.ValueType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** L2 heavy hitters from searchable counters, and the names of the values that have stood out so far. */
public final class HeavyHitterSketch {
    /** Puts the median of nine rows within a quarter of the bar, for each of up to 1 / threshold² keys at once. */
    private static final double WIDTH_FACTOR = 73;

    private static final int MIN_WIDTH = 1024;
    /** The part of the bar from which a name is kept: as low as the noise allows, as a partial state sees only a part. */
    private static final double CANDIDATE = 0.2;

    private final double threshold;
    private final PrefixCounters counters;
    private final long[] signs = new long[RowBatch.CAPACITY];
    private final long[] votes = new long[RowBatch.CAPACITY];
    private Names candidates = new Names();
    private long candidateBar;
    private int rowsSinceBar;
    private int sizeAfterPruning;

    public HeavyHitterSketch(double threshold) {
        this.threshold = threshold;
        this.counters = new PrefixCounters((int) width(threshold));
    }

    private static double width(double threshold) {
        return Math.max(MIN_WIDTH, Math.ceil(WIDTH_FACTOR / (threshold * threshold)));
    }

    public static double counterBytes(double threshold) {
        return width(threshold) * PrefixCounters.ROWS * Long.BYTES;
    }

    public void add(RowBatch rows, int from, int to) {
        long[] fingerprints = rows.fingerprints();
        for (int row = from; row < to; row++) {
            signs[row - from] = PrefixCounters.signs(fingerprints[row], rows.isLong(row));
        }
        addSigned(rows.run(from, to), row -> rows.isLong(row) ? rows.name(row) : Names.SHORT);
    }

    /** Adds rows whose long values are among the names. */
    public void add(Run run, Names names) {
        long[] fingerprints = run.fingerprints();
        for (int from = run.from(); from < run.to(); from += RowBatch.CAPACITY) {
            int to = Math.min(run.to(), from + RowBatch.CAPACITY);
            for (int row = from; row < to; row++) {
                signs[row - from] =
                        PrefixCounters.signs(fingerprints[row], names.size() > 0 && names.contains(fingerprints[row]));
            }
            addSigned(run.part(from, to), row -> names.get(fingerprints[row]));
        }
    }

    public void add(KeyCounts counts, Names names) {
        counts.addTo((fingerprints, weights, from, to) -> add(new Run(fingerprints, weights, from, to), names));
    }

    /** Adds up to a batch of rows, whose signs are set. */
    private void addSigned(Run run, IntFunction<byte[]> nameOfRow) {
        long[] fingerprints = run.fingerprints();
        int from = run.from();
        Arrays.fill(votes, 0, run.size(), 0);
        counters.addAll(new CounterUpdates(fingerprints, run.weights(), from, run.to()), signs, candidateBar, votes);
        for (int row = from; row < run.to(); row++) {
            if (votes[row - from] > PrefixCounters.VOTING_ROWS / 2
                    && !candidates.contains(fingerprints[row])
                    && counters.isAbove(fingerprints[row], signs[row - from], candidateBar)) {
                admit(fingerprints[row], nameOfRow.apply(row));
            }
        }
        rowsSinceBar += run.size();
        if (rowsSinceBar >= 4 * counters.width()) {
            raiseBar();
        }
    }

    public void merge(HeavyHitterSketch other) {
        counters.merge(other.counters);
        raiseBar();
        other.candidates.forEach(this::admit);
    }

    private void raiseBar() {
        rowsSinceBar = 0;
        double squares = Math.min(counters.squares(0), counters.squares(PrefixCounters.ROWS - 1));
        candidateBar = (long) (CANDIDATE * HeavyHitter.bar(threshold, squares));
    }

    private void admit(long fingerprint, byte[] name) {
        candidates.put(fingerprint, name);
        if (candidates.size() > Math.max(2 * sizeAfterPruning, counters.width() / 2)) {
            raiseBar();
            Names kept = new Names();
            candidates.forEach((candidate, candidateName) -> {
                if (estimate(candidate, candidateName).count() > candidateBar) {
                    kept.put(candidate, candidateName);
                }
            });
            candidates = kept;
            sizeAfterPruning = kept.size();
        }
    }

    private Peeling.Found estimate(long fingerprint, byte[] name) {
        boolean isLong = name.length > 0;
        return new Peeling.Found(
                fingerprint, isLong, counters.estimate(fingerprint, PrefixCounters.signs(fingerprint, isLong)));
    }

    public double secondMoment() {
        return counters.secondMoment();
    }

    public List<HeavyHitter> heavyHitters(Key key, ValueType type) {
        double bar = HeavyHitter.bar(threshold, Math.max(1, secondMoment()));
        List<Peeling.Found> known = new ArrayList<>();
        candidates.forEach((fingerprint, name) -> known.add(estimate(fingerprint, name)));
        List<HeavyHitter> hitters = new ArrayList<>();
        for (Peeling.Found found : new Peeling(counters, bar).findAll(known)) {
            if ((double) found.count() < HeavyHitter.REPORTED * bar) {
                continue;
            }
            if (found.isLong() && !candidates.contains(found.fingerprint())) {
                throw new SketchException("A heavy value with a count near " + found.count()
                        + " cannot be named: it is longer than 8 bytes, and stood out in none of the partial states. "
                        + "Lower threshold, or look for heavy hitters of a bigint id or hash of the value");
            }
            hitters.add(new HeavyHitter(candidates.resolve(found.fingerprint(), key, type), found.count()));
        }
        hitters.sort(HeavyHitter.LARGEST_FIRST);
        return hitters;
    }

    public long heapBytes() {
        return 80 + 2L * Long.BYTES * RowBatch.CAPACITY + counters.heapBytes() + candidates.heapBytes();
    }

    public void write(ByteWriter out) {
        counters.write(out);
        candidates.write(out);
    }

    public static HeavyHitterSketch read(double threshold, ByteReader in) {
        in.requirePacked((long) (counterBytes(threshold) / Long.BYTES));
        HeavyHitterSketch sketch = new HeavyHitterSketch(threshold);
        sketch.counters.read(in);
        sketch.candidates = Names.read(in);
        sketch.raiseBar();
        return sketch;
    }
}
