package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.CountSketch;
import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.RowBatch;
import java.util.concurrent.atomic.DoubleAdder;
import org.jspecify.annotations.Nullable;

/**
 * A moment or entropy of all rows. Whether it is exact depends only on how many distinct values it has seen, even those
 * that were deleted again, so the answer does not depend on how the rows were split.
 */
public final class FrequencySummary extends Summary {
    private static final int INSTANCE_BYTES = 56;

    private final FrequencyKind.Sizes sizes;

    /** While there is neither a table nor a sketch, at most one value has been seen. */
    private long onlyFingerprint;

    private long onlyCount;
    private @Nullable CountTable table;
    private @Nullable Sketch sketch;
    private long gross;
    private boolean anyDeleted;

    FrequencySummary(Spec spec, FrequencyKind.Sizes sizes) {
        super(spec);
        this.sizes = sizes;
    }

    @Override
    public void add(RowBatch rows, int from, int to) {
        long[] fingerprints = rows.fingerprints();
        long[] weights = rows.weights();
        boolean wasEmpty = gross == 0;
        gross = rows.addMagnitudes(gross, from, to);
        anyDeleted |= rows.anyNegative(from, to);
        if (table != null && to - from == rows.size()) {
            table.prefetch(rows);
        }
        int row = from;
        for (; row < to && sketch == null; row++) {
            addExact(fingerprints[row], weights[row], wasEmpty && row == from);
        }
        if (sketch != null) {
            sketch.addAll(fingerprints, weights, row, to);
        }
    }

    private void addExact(long fingerprint, long weight, boolean isFirst) {
        if (table == null && (isFirst || fingerprint == onlyFingerprint)) {
            onlyFingerprint = fingerprint;
            onlyCount += weight;
            return;
        }
        CountTable counts = counts();
        table = counts;
        if (counts.isFull() && counts.size() >= sizes.exactKeys() && !counts.contains(fingerprint)) {
            toSketch().add(fingerprint, weight);
        } else {
            counts.add(fingerprint, weight);
        }
    }

    /** The exact counts of a summary that is no sketch. */
    private CountTable counts() {
        if (table != null) {
            return table;
        }
        CountTable counts = new CountTable(2);
        if (gross > 0) {
            counts.add(onlyFingerprint, onlyCount);
        }
        return counts;
    }

    /** Goes on as a sketch, however few the values are. */
    public void leaveExactCounts() {
        toSketch();
    }

    private Sketch toSketch() {
        Sketch result = asSketch();
        sketch = result;
        table = null;
        return result;
    }

    private Sketch asSketch() {
        if (sketch != null) {
            return sketch;
        }
        Sketch fresh = sizes.statistic().create(sizes.width(), spec.salt());
        counts().addTo(fresh);
        return fresh;
    }

    @Override
    void mergeSame(Summary summary) {
        FrequencySummary other = (FrequencySummary) summary;
        long total = Limits.addMagnitude(gross, other.gross);
        anyDeleted |= other.anyDeleted;
        if (other.sketch != null) {
            toSketch().merge(other.sketch);
        } else if (sketch != null) {
            other.counts().addTo(sketch);
        } else if (other.gross > 0) {
            mergeExact(other.counts());
        }
        gross = total;
    }

    private void mergeExact(CountTable theirs) {
        CountTable counts = counts();
        table = counts;
        counts.reserve(Math.min(sizes.exactKeys(), counts.size() + theirs.size()));
        theirs.forEach((fingerprint, count) -> {
            if (sketch == null) {
                addExact(fingerprint, count, false);
            } else {
                sketch.add(fingerprint, count);
            }
        });
    }

    @Override
    public boolean isExact() {
        return sketch == null;
    }

    @Override
    public Estimate estimate() {
        if (sketch == null) {
            return Estimate.exact(counts().exact(sizes.statistic()));
        }

        double value = sketch.estimate();
        double epsilon = sizes.epsilon();
        sizes.statistic().checkDoubt(value, sketch.doubt(), sizes.statistic().dependsOnData() ? epsilon : epsilon / 4);
        return Estimate.of(
                sizes.statistic(),
                value,
                epsilon,
                anyDeleted
                        ? sizes.statistic().possibleAfterDeletions((double) gross)
                        : sizes.statistic().possible((double) gross));
    }

    /** F(this + added) - F(this). Both readings come from the same kind of state, so their errors cancel. */
    public double difference(FrequencySummary added) {
        FrequencySummary after = new FrequencySummary(spec, sizes);
        after.merge(this);
        after.merge(added);
        // This also fails where the sketch doubts itself.
        double later = after.estimate().value();
        if (after.sketch == null || gross == 0) {
            return later - estimate().value();
        }
        double change = asSketch().difference(added.asSketch(), after.sketch);
        Statistic statistic = sizes.statistic();
        return after.anyDeleted
                ? Math.clamp(
                        change,
                        -statistic.possible((double) gross).upper(),
                        statistic.possible((double) after.gross).upper())
                : statistic.possibleChange((double) gross, (double) added.gross).clamp(change);
    }

    /** The rows in the equi-join of the two streams. */
    public double joinSize(FrequencySummary other) {
        spec.checkMergeable(other.spec);
        if (!(sizes.statistic() instanceof SecondMoment)) {
            throw new SketchException("A join size needs two sketches with p = 2, and this is " + spec);
        }
        if (sketch != null || other.sketch != null) {
            double product = ((CountSketch) asSketch()).innerProduct((CountSketch) other.asSketch());
            double most = (double) gross * (double) other.gross;
            return Math.clamp(product, anyDeleted || other.anyDeleted ? -most : 0, most);
        }
        CountTable theirs = other.counts();
        DoubleAdder sum = new DoubleAdder();
        counts().forEach((fingerprint, count) -> sum.add((double) count * (double) theirs.get(fingerprint)));
        return sum.sum();
    }

    @Override
    public FrequencySummary asFrequencies() {
        return this;
    }

    @Override
    public long heapBytes() {
        return INSTANCE_BYTES + (table == null ? 0 : table.heapBytes()) + (sketch == null ? 0 : sketch.heapBytes());
    }

    @Override
    int formatVersion() {
        return sketch == null ? 1 : sketch.formatVersion();
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(gross);
        out.writeBoolean(anyDeleted);
        out.writeBoolean(isExact());
        if (sketch == null) {
            counts().write(out, canonical);
        } else {
            sketch.write(out);
        }
    }

    @Override
    void readBody(ByteReader in) {
        gross = in.readAtMost(Long.MAX_VALUE);
        anyDeleted = in.readBoolean();
        in.check(!anyDeleted || spec.kind().takesDeletions(), "it cannot have had deletions");
        if (!in.readBoolean()) {
            sketch = sizes.statistic().read(sizes.width(), spec.salt(), in);
            return;
        }
        CountTable counts = CountTable.read(in, gross, anyDeleted);
        in.check(counts.size() <= sizes.exactKeys() && (counts.size() > 0) == (gross > 0), "its counts do not add up");
        if (counts.size() == 1) {
            counts.forEach((fingerprint, count) -> addExact(fingerprint, count, true));
        } else if (counts.size() > 1) {
            table = counts;
        }
    }
}
