package io.robustsketches;

import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;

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
        return stored.bytes().copy();
    }

    /** The sketch of both streams. */
    public StoredSketch merge(StoredSketch other) {
        return mergeAll(List.of(this, other));
    }

    /** The sketch of all streams, of which there must be at least one. Each is added to one running sum. */
    public static StoredSketch mergeAll(Iterable<StoredSketch> sketches) {
        Stored union = Stored.union(() -> StreamSupport.stream(sketches.spliterator(), false)
                .map(sketch -> sketch.stored)
                .iterator());
        if (union == null) {
            throw new SketchException("There are no sketches to merge");
        }
        return new StoredSketch(union);
    }

    /** F_p, entropy in bits, or L2 for heavy hitters. */
    public double estimate() {
        return stored.estimate().value();
    }

    /** The estimate over a shorter look-back of {@code bigint} positions. */
    public double estimate(long span) {
        return stored.estimate(span, false).value();
    }

    /** The estimate over a shorter look-back in time. */
    public double estimate(Duration span) {
        return stored.estimate(TimeUnit.MICROSECONDS.convert(span), true).value();
    }

    /** The bounds of {@link #estimate()}. */
    public Bounds bounds() {
        return bounds(stored.estimate());
    }

    /** The bounds of {@link #estimate(long)}. */
    public Bounds bounds(long span) {
        return bounds(stored.estimate(span, false));
    }

    /** The bounds of {@link #estimate(Duration)}. */
    public Bounds bounds(Duration span) {
        return bounds(stored.estimate(TimeUnit.MICROSECONDS.convert(span), true));
    }

    private static Bounds bounds(Estimate estimate) {
        return new Bounds(estimate.lower(), estimate.upper());
    }

    /** The heavy values and their estimated counts, largest first. */
    public <T> SequencedMap<T, Long> heavyHitters(Values<T> values) {
        return decode(stored.heavyHitters(values.type), values);
    }

    /** From this sketch of heavy hitters to a later one: the heavy changes of count, with their signs, largest first. */
    public <T> SequencedMap<T, Long> heavyChanges(StoredSketch after, Values<T> values) {
        return decode(Stored.heavyChanges(stored, after.stored, values.type), values);
    }

    private static <T> SequencedMap<T, Long> decode(List<HeavyHitter> hitters, Values<T> values) {
        SequencedMap<T, Long> counts = new LinkedHashMap<>();
        hitters.forEach(hitter -> counts.put(values.decoder.apply(hitter.value()), hitter.count()));
        return counts;
    }

    /** The k most frequent values, largest first, from a sketch or monitor of heavy hitters. All bounds hold together. */
    public <T> List<Frequency<T>> topK(Values<T> values, int k) {
        return stored.topK(k, values.type).stream()
                .map(ranked -> Frequency.of(values.decoder.apply(ranked.value()), ranked.count()))
                .toList();
    }

    /** Any one value's count, from a sketch of heavy hitters. */
    public <T> Frequency<T> frequency(Values<T> values, T value) {
        byte[] bytes = values.encoder.apply(value);
        return Frequency.of(value, stored.frequency(values.type, bytes, 0, bytes.length));
    }

    /** By how much the statistic grows when the other sketch's rows are added. */
    public double difference(StoredSketch added) {
        return Stored.difference(stored, added.stored);
    }

    /** The rows in the equi-join of the two streams. Both sketches need p = 2. */
    public double joinSize(StoredSketch other) {
        return Stored.joinSize(stored, other.stored);
    }

    /** The distinct values in both streams. Both sketches need p = 0. */
    public SharedValues overlap(StoredSketch other) {
        Estimate shared = Stored.overlap(stored, other.stored);
        return new SharedValues(shared.value(), shared.lower(), shared.upper());
    }

    /** The Jensen-Shannon divergence of two sketches of entropy, from 0 to 1 bit. Empty if either has no rows. */
    public OptionalDouble divergence(StoredSketch other) {
        return Stored.divergence(stored, other.stored);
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
