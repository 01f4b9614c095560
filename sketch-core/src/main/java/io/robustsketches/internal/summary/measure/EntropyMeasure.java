package io.robustsketches.internal.summary.measure;

import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.estimator.entropy.Entropy;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.Map;

/** Shannon entropy, within so many bits. */
public record EntropyMeasure(double epsilon) implements Measure {
    public static final int CODE = 1;

    public EntropyMeasure {
        Measure.checkEpsilon(epsilon);
    }

    public static Measure read(ByteReader in) {
        return new EntropyMeasure(in.readDouble());
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(CODE);
        out.writeDouble(epsilon);
    }

    @Override
    public Statistic statistic() {
        return new Entropy(sizingEpsilon());
    }

    @Override
    public String name() {
        return "entropy";
    }

    @Override
    public Map<String, Object> arguments() {
        return Map.of("epsilon", epsilon);
    }
}
