package io.robustsketches;

import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.stored.Stored;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;

/**
 * A sketch, monitor or batch in its stored form, with the operations of SQL's {@code sketch_} functions.
 *
 * <pre>{@code
 * StoredSketch week = StoredSketch.mergeAll(days.stream().map(StoredSketch::fromBytes).toList());
 * System.out.println(week.estimate() + " users, at most " + week.bounds().upper());
 * }</pre>
 *
 * <p>F_p is the sum of count^p over the distinct values, and L2 is the square root of F_2. Each guarantee holds 99
 * times in 100. Instances are immutable, and safe to share between threads.
 */
public final class StoredSketch {
    final Stored stored;

    StoredSketch(Stored stored) {
        this.stored = stored;
    }

    /**
     * Reads a {@code varbinary} that this or an earlier release wrote, in SQL or in Java.
     *
     * @param bytes the stored form, which is copied
     * @return the sketch
     * @throws SketchException if the bytes are damaged, foreign, or of a newer format
     */
    public static StoredSketch fromBytes(byte[] bytes) {
        return new StoredSketch(Stored.read(bytes.clone()));
    }

    /**
     * Gives the stored form. It holds the key, so keep it as secret as the seed.
     *
     * @return a new array
     * @throws SketchException if a merged sketch would take more than 63 MB
     */
    public byte[] toBytes() {
        return stored.bytes().copy();
    }

    /**
     * Merges two sketches.
     *
     * @param other the sketch of another stream
     * @return the sketch of both streams
     * @throws SketchException unless both are mergeable with the same arguments, seed and type of values
     */
    public StoredSketch merge(StoredSketch other) {
        return mergeAll(List.of(this, other));
    }

    /**
     * Merges any number of sketches into one running sum.
     *
     * @param sketches at least one
     * @return the sketch of all streams
     * @throws SketchException if there are none, or they differ in kind, arguments, seed or type of values
     */
    public static StoredSketch mergeAll(Iterable<StoredSketch> sketches) {
        Stored union = Stored.union(() -> StreamSupport.stream(sketches.spliterator(), false)
                .map(sketch -> sketch.stored)
                .iterator());
        if (union == null) {
            throw new SketchException("There are no sketches to merge");
        }
        return new StoredSketch(union);
    }

    /**
     * Reads the answer, which is within epsilon.
     *
     * @return F_p, entropy in bits, or L2 for heavy hitters
     * @throws SketchException if this is a batch, or the sketch can tell that it would miss epsilon
     */
    public double estimate() {
        return stored.estimate().value();
    }

    /**
     * Reads a sliding sketch over {@code bigint} positions.
     *
     * @param span the look-back from the latest position, up to the span that the sketch was built for
     * @return the answer for the rows within that look-back
     * @throws SketchException if this is no sliding sketch with such positions, the span is out of range, or the answer
     *     could miss epsilon
     */
    public double estimate(long span) {
        return stored.estimate(span, false).value();
    }

    /**
     * Reads a sliding sketch over dates or times.
     *
     * @param span the look-back from the latest position, up to the span that the sketch was built for
     * @return the answer for the rows within that look-back
     * @throws SketchException if this is no sliding sketch with such positions, the span is out of range, or the answer
     *     could miss epsilon
     */
    public double estimate(Duration span) {
        return stored.estimate(TimeUnit.MICROSECONDS.convert(span), true).value();
    }

    /**
     * Bounds {@link #estimate()}.
     *
     * @return the range that holds the true answer
     * @throws SketchException if this is a batch, or the sketch can tell that it would miss epsilon
     */
    public Bounds bounds() {
        return bounds(stored.estimate());
    }

    /**
     * Bounds {@link #estimate(long)}.
     *
     * @param span the look-back from the latest position, up to the span that the sketch was built for
     * @return the range that holds the true answer
     * @throws SketchException if this is no sliding sketch with such positions, the span is out of range, or the answer
     *     could miss epsilon
     */
    public Bounds bounds(long span) {
        return bounds(stored.estimate(span, false));
    }

    /**
     * Bounds {@link #estimate(Duration)}.
     *
     * @param span the look-back from the latest position, up to the span that the sketch was built for
     * @return the range that holds the true answer
     * @throws SketchException if this is no sliding sketch with such positions, the span is out of range, or the answer
     *     could miss epsilon
     */
    public Bounds bounds(Duration span) {
        return bounds(stored.estimate(TimeUnit.MICROSECONDS.convert(span), true));
    }

    private static Bounds bounds(Estimate estimate) {
        return new Bounds(estimate.lower(), estimate.upper());
    }

    /**
     * Lists every value whose count is at least threshold * L2, and none below half of that. Counts are within a
     * quarter of it.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @return the values and their counts, largest first
     * @throws SketchException unless this holds heavy hitters of that type, or if it lacks the bytes of a long heavy
     *     value
     */
    public <T> SequencedMap<T, Long> heavyHitters(Values<T> values) {
        return decode(stored.heavyHitters(values.type), values);
    }

    /**
     * Lists the heavy hitters of {@code after - this}, by the L2 of that difference.
     *
     * @param <T> the Java type of the values
     * @param after the later sketch
     * @param values the type of the values
     * @return the values and the signed changes of their counts, largest first
     * @throws SketchException unless both are sketches of heavy hitters with the same arguments, seed and type of
     *     values, or if neither holds the bytes of a long value that changed
     */
    public <T> SequencedMap<T, Long> heavyChanges(StoredSketch after, Values<T> values) {
        return decode(Stored.heavyChanges(stored, after.stored, values.type), values);
    }

    /**
     * Lists the heavy hitters of {@code after - this * rows(after) / rows(this)}: the values whose share has changed.
     *
     * @param <T> the Java type of the values
     * @param after the later sketch
     * @param values the type of the values
     * @return the values with their expected and actual counts, largest gap first
     * @throws SketchException unless both are sketches of heavy hitters with the same arguments, seed and type of
     *     values
     */
    public <T> List<Trend<T>> trends(StoredSketch after, Values<T> values) {
        return Stored.trends(stored, after.stored, values.type).stream()
                .map(entry -> new Trend<>(
                        Optional.ofNullable(entry.value()).map(values.decoder), entry.expected(), entry.actual()))
                .toList();
    }

    private static <T> SequencedMap<T, Long> decode(List<HeavyHitter> hitters, Values<T> values) {
        SequencedMap<T, Long> counts = new LinkedHashMap<>();
        hitters.forEach(hitter -> counts.put(values.decoder.apply(hitter.value()), hitter.count()));
        return counts;
    }

    /**
     * Ranks the most frequent values. Those that cannot be told from the noise are left out, and all bounds hold
     * together.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param k from 1 to 10,000
     * @return up to k values, largest first
     * @throws SketchException unless this holds heavy hitters of that type and k is in range, or if it lacks the bytes
     *     of a long heavy value
     */
    public <T> List<Frequency<T>> topK(Values<T> values, int k) {
        return stored.topK(k, values.type).stream()
                .map(ranked -> Frequency.of(values.decoder.apply(ranked.value()), ranked.count()))
                .toList();
    }

    /**
     * Estimates the count of any one value.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param value the value to look up
     * @return its count, with bounds
     * @throws SketchException unless this is a mergeable sketch of heavy hitters of that type
     */
    public <T> Frequency<T> frequency(Values<T> values, T value) {
        byte[] bytes = values.encoder.apply(value);
        return Frequency.of(value, stored.frequency(values.type, bytes, 0, bytes.length));
    }

    /**
     * Estimates by how much F_p or entropy changes when more rows are added.
     *
     * @param added the sketch of the added rows
     * @return F(this + added) - F(this)
     * @throws SketchException unless both are sketches of F_p or entropy with the same arguments, seed and type of
     *     values
     */
    public double difference(StoredSketch added) {
        return Stored.difference(stored, added.stored);
    }

    /**
     * Estimates the size of an equi-join, within epsilon * L2(this) * L2(other).
     *
     * @param other the sketch of the other side
     * @return the rows in the join
     * @throws SketchException unless both are sketches with p = 2 with the same arguments, seed and type of values
     */
    public double joinSize(StoredSketch other) {
        return Stored.joinSize(stored, other.stored);
    }

    /**
     * Estimates the distinct values in both of two streams.
     *
     * @param other the sketch of the other stream
     * @return their number, with bounds
     * @throws SketchException unless both are sketches with p = 0 with the same arguments, seed and type of values
     */
    public SharedValues overlap(StoredSketch other) {
        return shared(Stored.overlap(stored, other.stored));
    }

    /**
     * Estimates the distinct values that are in all of some streams and in none of others.
     *
     * @param allOf from 1 to 16 sketches
     * @param noneOf any number of sketches
     * @return their number, with bounds
     * @throws SketchException unless all are sketches with p = 0 and the same epsilon, seed and type of values, or if
     *     {@code allOf} has too few or too many
     */
    public static SharedValues overlapAll(List<StoredSketch> allOf, List<StoredSketch> noneOf) {
        return shared(Stored.overlapAll(unwrap(allOf), unwrap(noneOf)));
    }

    private static List<Stored> unwrap(List<StoredSketch> sketches) {
        return sketches.stream().map(sketch -> sketch.stored).toList();
    }

    private static SharedValues shared(Estimate estimate) {
        return new SharedValues(estimate.value(), estimate.lower(), estimate.upper());
    }

    /**
     * Estimates the Jensen-Shannon divergence of two distributions, within epsilon.
     *
     * @param other the sketch of the other distribution
     * @return from 0 to 1 bit, or empty if either has no rows
     * @throws SketchException unless both are sketches of entropy with the same arguments, seed and type of values
     */
    public OptionalDouble divergence(StoredSketch other) {
        return Stored.divergence(stored, other.stored);
    }

    /**
     * Describes the stored form, as {@code sketch_describe} does. It never shows the key.
     *
     * @return JSON with the kind, arguments, rows, format version and size
     * @throws SketchException if a merged sketch would take more than 63 MB
     */
    public String describe() {
        return stored.describe();
    }

    /** Names the kind and its arguments, without reading or writing the sketch. */
    @Override
    public String toString() {
        return stored.state().spec().toString();
    }
}
