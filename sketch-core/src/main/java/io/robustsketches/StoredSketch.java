package io.robustsketches;

import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.FrequencySummary;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.Summary;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;

/**
 * A sketch or monitor in its stored form, with the methods of the {@code sketch_} functions of SQL. Immutable, and safe
 * to share between threads. What fails in SQL throws {@link SketchException} here.
 */
public final class StoredSketch {
    private final byte[] bytes;
    private final State state;

    private StoredSketch(byte[] bytes) {
        this.bytes = bytes;
        this.state = State.read(bytes);
    }

    /** Reads a {@code varbinary} that this or an earlier release wrote, in SQL or in Java. */
    public static StoredSketch fromBytes(byte[] bytes) {
        return new StoredSketch(bytes.clone());
    }

    /** The bytes hold the key, so keep them as secret as the seed. */
    public byte[] toBytes() {
        return bytes.clone();
    }

    /** The sketch of both streams. */
    public StoredSketch merge(StoredSketch other) {
        Summary union = State.read(bytes).asSummary();
        union.merge(other.state.asSummary());
        return new StoredSketch(union.toBytes());
    }

    /** F_p, entropy in bits, or L2 for heavy hitters. */
    public double estimate() {
        return state.estimate().value();
    }

    /** The estimate over a shorter look-back of {@code bigint} positions. */
    public double estimate(long span) {
        return state.estimate(span, false).value();
    }

    /** The estimate over a shorter look-back in time. */
    public double estimate(Duration span) {
        return state.estimate(TimeUnit.MICROSECONDS.convert(span), true).value();
    }

    /** The bounds of {@link #estimate()}. */
    public Bounds bounds() {
        return bounds(state.estimate());
    }

    /** The bounds of {@link #estimate(long)}. */
    public Bounds bounds(long span) {
        return bounds(state.estimate(span, false));
    }

    /** The bounds of {@link #estimate(Duration)}. */
    public Bounds bounds(Duration span) {
        return bounds(state.estimate(TimeUnit.MICROSECONDS.convert(span), true));
    }

    private static Bounds bounds(Estimate estimate) {
        return new Bounds(estimate.lower(), estimate.upper());
    }

    /** The heavy values and their estimated counts, largest first. */
    public <T> SequencedMap<T, Long> heavyHitters(Values<T> values) {
        SequencedMap<T, Long> hitters = new LinkedHashMap<>();
        state.heavyHitters(values.type)
                .forEach(hitter -> hitters.put(values.decoder.apply(hitter.value()), hitter.count()));
        return hitters;
    }

    /** By how much the statistic grows when the other sketch's rows are added. */
    public double difference(StoredSketch added) {
        return FrequencySummary.from(state).difference(FrequencySummary.from(added.state));
    }

    /** The rows in the equi-join of the two streams. Both sketches need p = 2. */
    public double joinSize(StoredSketch other) {
        return FrequencySummary.from(state).joinSize(FrequencySummary.from(other.state));
    }

    /** JSON with the kind, parameters, format version and size, and never the key. */
    public String describe() {
        return state.describe(bytes);
    }

    @Override
    public String toString() {
        return describe();
    }
}
