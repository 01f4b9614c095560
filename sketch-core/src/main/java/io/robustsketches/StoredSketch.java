package io.robustsketches;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Stored;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;

/**
 * A sketch or monitor in its stored form, with the methods of the {@code sketch_} functions of SQL. Immutable, and safe
 * to share between threads. What fails in SQL throws {@link SketchException} here.
 */
public final class StoredSketch {
    final Stored stored;

    StoredSketch(Stored stored) {
        this.stored = stored;
    }

    /** Reads a {@code varbinary} that this or an earlier release wrote, in SQL or in Java. */
    public static StoredSketch fromBytes(byte[] bytes) {
        return new StoredSketch(Stored.read(bytes.clone()));
    }

    /** The bytes hold the key, so keep them as secret as the seed. */
    public byte[] toBytes() {
        return stored.bytes().clone();
    }

    /** The sketch of both streams. */
    public StoredSketch merge(StoredSketch other) {
        return new StoredSketch(requireNonNull(Stored.union(List.of(stored, other.stored))));
    }

    /** F_p, entropy in bits, or L2 for heavy hitters. */
    public double estimate() {
        return stored.state().estimate().value();
    }

    /** The estimate over a shorter look-back of {@code bigint} positions. */
    public double estimate(long span) {
        return stored.state().estimate(span, false).value();
    }

    /** The estimate over a shorter look-back in time. */
    public double estimate(Duration span) {
        return stored.state()
                .estimate(TimeUnit.MICROSECONDS.convert(span), true)
                .value();
    }

    /** The bounds of {@link #estimate()}. */
    public Bounds bounds() {
        return bounds(stored.state().estimate());
    }

    /** The bounds of {@link #estimate(long)}. */
    public Bounds bounds(long span) {
        return bounds(stored.state().estimate(span, false));
    }

    /** The bounds of {@link #estimate(Duration)}. */
    public Bounds bounds(Duration span) {
        return bounds(stored.state().estimate(TimeUnit.MICROSECONDS.convert(span), true));
    }

    private static Bounds bounds(Estimate estimate) {
        return new Bounds(estimate.lower(), estimate.upper());
    }

    /** The heavy values and their estimated counts, largest first. */
    public <T> SequencedMap<T, Long> heavyHitters(Values<T> values) {
        SequencedMap<T, Long> hitters = new LinkedHashMap<>();
        stored.state()
                .heavyHitters(values.type)
                .forEach(hitter -> hitters.put(values.decoder.apply(hitter.value()), hitter.count()));
        return hitters;
    }

    /** By how much the statistic grows when the other sketch's rows are added. */
    public double difference(StoredSketch added) {
        return Stored.difference(stored, added.stored);
    }

    /** The rows in the equi-join of the two streams. Both sketches need p = 2. */
    public double joinSize(StoredSketch other) {
        return Stored.joinSize(stored, other.stored);
    }

    /** JSON with the kind, parameters, format version and size, and never the key. */
    public String describe() {
        return stored.describe();
    }

    @Override
    public String toString() {
        return describe();
    }
}
