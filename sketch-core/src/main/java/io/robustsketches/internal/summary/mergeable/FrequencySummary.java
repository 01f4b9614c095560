package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.CountReader;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.StateType;
import io.robustsketches.internal.summary.Summary;
import org.jspecify.annotations.Nullable;

/** A moment or entropy of all rows. */
public final class FrequencySummary extends CountingSummary<Sketch> {
    public static final StateType<FrequencySummary> TYPE =
            new StateType<>(FrequencySummary.class, "This needs an fp_sketch or entropy_sketch, and was given %s");

    /** An accumulator pays for its last flush after about this many rows a cell. */
    private static final int ROWS_PER_CELL_TO_ACCUMULATE = 16;

    private final FrequencyKind.Sizes sizes;
    private boolean mayAccumulate;
    private Sketch.@Nullable Accumulator accumulator;

    FrequencySummary(Spec spec, FrequencyKind.Sizes sizes) {
        super(spec);
        this.sizes = sizes;
    }

    @Override
    int maxExactValues() {
        return sizes.maxExactValues();
    }

    @Override
    Sketch toSketch(ValueCounts counts) {
        Sketch fresh = sizes.statistic().create(sizes.width(), spec.salt());
        counts.addTo(fresh);
        return fresh;
    }

    @Override
    void addToSketch(Sketch target, Run run) {
        if (mayAccumulate
                && accumulator == null
                && totalWeight() > (long) ROWS_PER_CELL_TO_ACCUMULATE * sizes.width()) {
            accumulator = target.newAccumulator().orElse(null);
        }
        if (accumulator == null) {
            target.addAll(run);
        } else {
            accumulator.addAll(run);
        }
    }

    @Override
    public void allowBuffers() {
        mayAccumulate = true;
    }

    @Override
    public boolean needsFinishing() {
        return accumulator != null;
    }

    @Override
    public void finish() {
        if (accumulator != null) {
            accumulator.flush();
            accumulator = null;
        }
    }

    @Override
    void addToSketch(Sketch target, CountingSummary<Sketch> other) {
        ValueCounts counts = other.exact();
        if (counts == null) {
            target.merge(other.asSketch());
        } else {
            counts.addTo(target);
        }
    }

    @Override
    long heapBytes(Sketch own) {
        return own.heapBytes() + (accumulator == null ? 0 : accumulator.heapBytes());
    }

    @Override
    long growthBytes(Sketch own) {
        return mayAccumulate && accumulator == null ? own.accumulatorBytes() : 0;
    }

    Statistic statistic() {
        return sizes.statistic();
    }

    @Override
    public Estimate estimate() {
        Statistic statistic = statistic();
        CountTable counts = counted();
        if (counts != null) {
            return Estimate.exact(counts.exact(statistic));
        }
        double value = asSketch().estimate();
        double epsilon = sizes.epsilon();
        statistic.checkErrorBound(value, asSketch().errorBound(), statistic.dependsOnData() ? epsilon : epsilon / 4);
        double rows = (double) totalWeight();
        Range possible = anyDeleted() ? statistic.possibleAfterDeletions(rows) : statistic.possible(rows);
        Estimate promised = Estimate.of(statistic, value, epsilon, possible);
        return new Estimate(
                promised.value(),
                promised.lower(),
                possible.clamp(promised.upper() + asSketch().possibleUndercount()));
    }

    @Override
    public int formatVersion() {
        return statistic().formatVersion() == 1 || isExact() ? 1 : statistic().formatVersion();
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        CountTable counts = counted();
        out.writeUnsigned(totalWeight());
        out.writeBoolean(anyDeleted());
        out.writeBoolean(counts != null);
        if (counts == null) {
            asSketch().write(out);
        } else {
            counts.write(out, canonical);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        long totalWeight = in.readAtMost(Long.MAX_VALUE);
        boolean anyDeleted = in.readBoolean();
        in.check(!anyDeleted || spec.kind().takesDeletions(), "it cannot have had deletions");
        if (!in.readBoolean()) {
            restore(totalWeight, anyDeleted, null, statistic().read(sizes.width(), spec.salt(), in));
            return;
        }
        CountTable counts = CountTable.read(in, totalWeight, anyDeleted);
        in.check(
                counts.size() <= maxExactValues() && (counts.size() > 0) == (totalWeight > 0),
                "its counts do not add up");
        restore(totalWeight, anyDeleted, counts, null);
    }

    @Override
    long sketchBytes() {
        return statistic().heapBytes(sizes.width());
    }

    /** A sketch for p above 2 may refuse what exact counts answer, so those are kept. */
    @Override
    public Summary smaller(double keptShare) {
        return exact() == null || statistic().dependsOnData() ? this : sketchedCopy();
    }

    @Override
    public @Nullable Run readBodyAsRows(ByteReader in, CountReader reader) {
        long totalWeight = in.readUnsigned();
        return in.readBoolean() ? null : readCountsAsRows(in, totalWeight, reader);
    }
}
