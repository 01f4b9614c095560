package io.robustsketches.internal.summary;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.KeyCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;

/** A moment or entropy of all rows. */
public final class FrequencySummary extends CountingSummary<Sketch> {
    private final FrequencyKind.Sizes sizes;

    FrequencySummary(Spec spec, FrequencyKind.Sizes sizes) {
        super(spec);
        this.sizes = sizes;
    }

    @Override
    int exactKeys() {
        return sizes.exactKeys();
    }

    @Override
    Sketch toSketch(KeyCounts counts) {
        Sketch fresh = sizes.statistic().create(sizes.width(), spec.salt());
        counts.addTo(fresh);
        return fresh;
    }

    @Override
    void addToSketch(Sketch target, Run run) {
        target.addAll(run);
    }

    @Override
    void addToSketch(Sketch target, CountingSummary<Sketch> other) {
        KeyCounts counts = other.exact();
        if (counts == null) {
            target.merge(other.asSketch());
        } else {
            counts.addTo(target);
        }
    }

    @Override
    long heapBytes(Sketch own) {
        return own.heapBytes();
    }

    Measure measure() {
        return ((FrequencyKind) spec.kind()).measure();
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
        statistic.checkDoubt(value, asSketch().doubt(), statistic.dependsOnData() ? epsilon : epsilon / 4);
        double rows = (double) gross();
        return Estimate.of(
                statistic,
                value,
                epsilon,
                anyDeleted() ? statistic.possibleAfterDeletions(rows) : statistic.possible(rows));
    }

    @Override
    public FrequencySummary asFrequencies() {
        return this;
    }

    @Override
    int formatVersion() {
        return isExact() ? 1 : asSketch().formatVersion();
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        CountTable counts = counted();
        out.writeUnsigned(gross());
        out.writeBoolean(anyDeleted());
        out.writeBoolean(counts != null);
        if (counts == null) {
            asSketch().write(out);
        } else {
            counts.write(out, canonical);
        }
    }

    @Override
    void readBody(ByteReader in) {
        long gross = in.readAtMost(Long.MAX_VALUE);
        boolean anyDeleted = in.readBoolean();
        in.check(!anyDeleted || spec.kind().takesDeletions(), "it cannot have had deletions");
        if (!in.readBoolean()) {
            restore(gross, anyDeleted, null, statistic().read(sizes.width(), spec.salt(), in));
            return;
        }
        CountTable counts = CountTable.read(in, gross, anyDeleted);
        in.check(counts.size() <= exactKeys() && (counts.size() > 0) == (gross > 0), "its counts do not add up");
        restore(gross, anyDeleted, counts, null);
    }
}
