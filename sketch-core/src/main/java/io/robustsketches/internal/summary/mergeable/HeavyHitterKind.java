package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import java.util.Map;
import java.util.function.Function;

/** A mergeable sketch of the values whose count is at least {@code threshold} times L2. */
public record HeavyHitterKind(double threshold) implements Kind {
    public static final int CODE = 2;
    public static final String ADVICE = "raise threshold, or use shorter values";

    public HeavyHitterKind {
        checkThreshold(threshold);
    }

    public static void checkThreshold(double threshold) {
        if (!(threshold > 0 && threshold <= 1)) {
            throw new SketchException("threshold must be above 0 and at most 1, but is " + threshold);
        }
    }

    public static Kind read(ByteReader in) {
        return new HeavyHitterKind(in.readDouble());
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(FrequencyKind.FORM);
        out.writeByte(CODE);
        out.writeDouble(threshold);
    }

    /**
     * What all summaries of one kind share.
     *
     * @param exactBytes the most that exact counts may take, and their values' bytes as much again
     */
    record Sizes(double threshold, long exactBytes, int maxExactValues) {}

    Sizes sizes() {
        double bytes = HeavyHitterSketch.counterBytes(threshold);
        Limits.checkHeap(bytes, advice());
        long room = (long) Math.min(bytes, Limits.STORED_BYTES / 2.0);
        return new Sizes(threshold, room, CountTable.valuesWithin(room));
    }

    @Override
    public Function<Spec, State> plan() {
        Sizes sizes = sizes();
        return spec -> new HeavyHitterSummary(spec, sizes);
    }

    @Override
    public String name() {
        return "l2_heavy_hitters_sketch";
    }

    @Override
    public Map<String, Object> arguments() {
        return Map.of("threshold", threshold);
    }

    @Override
    public String advice() {
        return ADVICE;
    }

    @Override
    public boolean listsValues() {
        return true;
    }
}
