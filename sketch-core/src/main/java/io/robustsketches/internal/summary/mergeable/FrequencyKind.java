package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.measure.Measure;
import java.util.Map;
import java.util.function.Function;

/** A mergeable sketch of a moment or entropy over all rows. */
public record FrequencyKind(Measure measure) implements Kind {
    public static final int FORM = 0;

    /**
     * What all summaries of one kind share.
     *
     * @param maxExactValues the most values that are counted exactly
     */
    public record Sizes(Statistic statistic, double epsilon, int width, int maxExactValues) {}

    public Sizes sizes() {
        Statistic statistic = measure.statistic();
        double cells = measure.cells(statistic);
        Limits.checkHeap(cells * statistic.heapBytesPerCell(), advice());
        int width = Statistic.toWidth(cells);
        return new Sizes(
                statistic,
                measure.epsilon(),
                width,
                Math.min(Limits.EXACT_VALUES, CountTable.valuesWithin(statistic.heapBytes(width))));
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
