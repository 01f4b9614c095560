package io.robustsketches.internal.summary;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.Names;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The L2 heavy hitters of all rows. */
final class HeavyHitterSummary extends Summary {
    private static final int INSTANCE_BYTES = 48;
    /** Some 3.5 deviations of the counters' F_2, as a part of the threshold. */
    private static final double F2_ERROR = 0.25;

    private final double threshold;
    private @Nullable CountTable table = new CountTable(1);
    /** The long values among the exact counts. */
    private @Nullable Names names;

    private @Nullable HeavyHitterSketch sketch;
    private long rows;

    HeavyHitterSummary(Spec spec, double threshold) {
        super(spec);
        this.threshold = threshold;
    }

    @Override
    public void add(RowBatch batch, int from, int to) {
        rows = batch.addMagnitudes(rows, from, to);
        if (table == null) {
            toSketch().add(batch, from, to);
            return;
        }
        for (int row = from; row < to; row++) {
            long fingerprint = batch.fingerprints()[row];
            long weight = batch.weights()[row];
            if (table.add(fingerprint, weight) == weight && batch.isLong(row)) {
                name(fingerprint, batch.name(row));
            }
        }
        sketchIfSmaller();
    }

    private void name(long fingerprint, byte[] name) {
        names = names();
        names.put(fingerprint, name);
    }

    private Names names() {
        return names == null ? new Names() : names;
    }

    private void sketchIfSmaller() {
        long room = (long) Math.min(HeavyHitterSketch.counterBytes(threshold), Limits.STORED_BYTES / 2.0);
        if (requireNonNull(table).size() > CountTable.keysWithin(room) || (names != null && names.heapBytes() > room)) {
            toSketch();
        }
    }

    private HeavyHitterSketch toSketch() {
        if (sketch == null) {
            sketch = new HeavyHitterSketch(threshold);
            sketch.add(requireNonNull(table), names());
            table = null;
            names = null;
        }
        return sketch;
    }

    @Override
    void mergeSame(Summary summary) {
        HeavyHitterSummary other = (HeavyHitterSummary) summary;
        rows = Limits.addMagnitude(rows, other.rows);
        if (other.table == null) {
            toSketch().merge(requireNonNull(other.sketch));
        } else if (table == null) {
            toSketch().add(other.table, other.names());
        } else {
            table.reserve(table.size() + other.table.size());
            other.table.forEach(table::add);
            other.names().forEach(this::name);
            sketchIfSmaller();
        }
    }

    @Override
    public boolean isExact() {
        return table != null;
    }

    @Override
    public Estimate estimate() {
        Range possible = SecondMoment.INSTANCE.possible((double) rows);
        Estimate squares = table == null
                ? Estimate.of(SecondMoment.INSTANCE, toSketch().secondMoment(), F2_ERROR * threshold, possible)
                : Estimate.exact(table.exact(SecondMoment.INSTANCE));
        return squares.squareRoot();
    }

    @Override
    public List<HeavyHitter> heavyHitters(ValueType type) {
        spec.checkValueType(type);
        if (table == null) {
            return toSketch().heavyHitters(spec.key(), spec.valueType()).stream()
                    .map(hitter -> new HeavyHitter(hitter.value(), Math.min(rows, hitter.count())))
                    .toList();
        }
        double bar = HeavyHitter.bar(threshold, table.exact(SecondMoment.INSTANCE));
        Names known = names();
        List<HeavyHitter> hitters = new ArrayList<>();
        table.forEach((fingerprint, count) -> {
            if ((double) count >= bar) {
                hitters.add(new HeavyHitter(known.resolve(fingerprint, spec.key(), spec.valueType()), count));
            }
        });
        hitters.sort(HeavyHitter.LARGEST_FIRST);
        return hitters;
    }

    @Override
    public long heapBytes() {
        return INSTANCE_BYTES
                + (table == null ? toSketch().heapBytes() : table.heapBytes())
                + (names == null ? 0 : names.heapBytes());
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(rows);
        out.writeBoolean(isExact());
        if (table == null) {
            toSketch().write(out);
        } else {
            table.write(out, canonical);
            names().write(out);
        }
    }

    @Override
    void readBody(ByteReader in) {
        rows = in.readAtMost(Long.MAX_VALUE);
        if (in.readBoolean()) {
            table = CountTable.read(in, rows, false);
            Names read = Names.read(in);
            names = read.size() == 0 ? null : read;
        } else {
            sketch = HeavyHitterSketch.read(threshold, in);
            table = null;
        }
    }
}
