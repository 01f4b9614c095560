package io.robustsketches.internal.summary;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Map;
import java.util.function.Function;

/** A mergeable sketch of a moment or entropy over all rows. */
public record FrequencyKind(Measure measure) implements Kind {
    static final int FORM = 0;

    /**
     * What all summaries of one kind share.
     *
     * @param exactKeys the most values that are counted exactly
     */
    public record Sizes(Statistic statistic, double epsilon, int width, int exactKeys) {}

    public Sizes sizes() {
        Statistic statistic = measure.statistic();
        double cells = measure.cells(statistic);
        Limits.checkHeap(cells * statistic.heapBytesPerCell(), advice());
        int width = Statistic.toWidth(cells);
        return new Sizes(
                statistic,
                measure.epsilon(),
                width,
                Math.min(Limits.EXACT_KEYS, CountTable.keysWithin(statistic.heapBytes(width))));
    }

    @Override
    public Function<Spec, State> plan() {
        Sizes sizes = sizes();
        return spec -> new FrequencySummary(spec, sizes);
    }

    @Override
    public String name() {
        return measure.name() + (measure.isWeightedOnly() ? "_sketch_weighted" : "_sketch");
    }

    @Override
    public Map<String, Object> arguments() {
        return measure.arguments();
    }

    @Override
    public String advice() {
        return measure.advice();
    }

    @Override
    public boolean takesDeletions() {
        return measure.takesDeletions();
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(FORM);
        measure.write(out);
    }
}
