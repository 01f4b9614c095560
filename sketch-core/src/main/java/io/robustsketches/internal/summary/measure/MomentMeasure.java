package io.robustsketches.internal.summary.measure;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.RowCount;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.distinct.DistinctCount;
import io.robustsketches.internal.estimator.distinct.LinearDistinctCount;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.estimator.stable.StableMoment;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.summary.Kind;
import java.util.Map;

/**
 * F_p for p up to 2.
 *
 * @param deletions whether to use the sketch that takes negative weights, where that is another one: at p = 0 and 1
 */
public record MomentMeasure(double p, double epsilon, boolean deletions) implements Measure {
    public static final int CODE = 0;

    /** Any moment. Only those above 2 are sized by {@code maxDistinct}, and only the others can be weighted for deletions. */
    public static Measure of(double p, double epsilon, long maxDistinct, boolean weighted) {
        if (!(p == 0 || (p >= 0.1 && p <= 2) || (p >= 3 && p <= 8 && p == Math.rint(p)))) {
            throw new SketchException("p must be 0, from 0.1 to 2, or an integer from 3 to 8, but is " + p);
        }
        if (maxDistinct < 1) {
            throw new SketchException("max_distinct must be at least 1, but is " + maxDistinct);
        }
        Measure.checkEpsilon(epsilon);
        return p > 2
                ? new HighMomentMeasure((int) p, epsilon, maxDistinct)
                : new MomentMeasure(Math.abs(p), epsilon, weighted && (p == 0 || p == 1));
    }

    public static Measure of(double p, double epsilon) {
        return of(p, epsilon, HighMomentMeasure.DEFAULT_MAX_DISTINCT, false);
    }

    public static Measure read(ByteReader in) {
        double epsilon = in.readDouble();
        return of(in.readDouble(), epsilon, Math.max(1, in.readUnsigned()), in.readBoolean());
    }

    static void write(ByteWriter out, double p, double epsilon, long maxDistinct, boolean deletions) {
        out.writeByte(CODE);
        out.writeDouble(epsilon);
        out.writeDouble(p);
        out.writeUnsigned(maxDistinct);
        out.writeBoolean(deletions);
    }

    @Override
    public void write(ByteWriter out) {
        write(out, p, epsilon, 0, deletions);
    }

    @Override
    public Statistic statistic() {
        if (p == 0) {
            return deletions ? new LinearDistinctCount() : new DistinctCount();
        }
        if (p == 1 && !deletions) {
            return new RowCount();
        }
        return p == 2 ? SecondMoment.INSTANCE : StableMoment.of(p, sizingEpsilon());
    }

    @Override
    public String name() {
        return "fp";
    }

    @Override
    public Map<String, Object> arguments() {
        return Kind.with(Map.of("p", p), "epsilon", epsilon);
    }

    @Override
    public boolean allowsDeletions() {
        return true;
    }

    @Override
    public boolean takesDeletions() {
        return deletions || (p != 0 && p != 1);
    }

    @Override
    public boolean isWeightedOnly() {
        return deletions;
    }

    @Override
    public Measure withoutDeletions() {
        return new MomentMeasure(p, epsilon, false);
    }
}
