package io.robustsketches;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.HighMomentMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Builds the sketch that the SQL aggregate of the same name and arguments would. Not thread-safe: use one builder for
 * each thread, and merge. Bad arguments throw {@link SketchException}.
 *
 * @param <T> the Java type of the values
 */
public final class SketchBuilder<T> {
    private final Values<T> values;

    private final Summary summary;
    private final RowBatch batch;
    private long totalWeight;

    private SketchBuilder(Values<T> values, Kind kind, long seed) {
        this(values, new Spec(kind, values.type, Key.fromSeed(seed)));
    }

    private SketchBuilder(Values<T> values, Spec spec) {
        this.values = values;

        this.summary = spec.newSummary();
        this.batch = spec.newBatch();
    }

    /** As {@code fp_sketch}. */
    public static <T> SketchBuilder<T> fp(Values<T> values, double p, double epsilon, long seed) {
        return fp(values, p, epsilon, seed, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    /** As {@code fp_sketch} with {@code max_distinct}, which sizes p above 2. */
    public static <T> SketchBuilder<T> fp(Values<T> values, double p, double epsilon, long seed, long maxDistinct) {
        return new SketchBuilder<>(values, new FrequencyKind(MomentMeasure.of(p, epsilon, maxDistinct, false)), seed);
    }

    /** As {@code fp_sketch_weighted}. It differs from {@link #fp} only at p = 0 and 1, where it adds deletions. */
    public static <T> SketchBuilder<T> fpWeighted(Values<T> values, double p, double epsilon, long seed) {
        return new SketchBuilder<>(
                values,
                new FrequencyKind(MomentMeasure.of(p, epsilon, HighMomentMeasure.DEFAULT_MAX_DISTINCT, true)),
                seed);
    }

    /** As {@code entropy_sketch} and its weighted form. */
    public static <T> SketchBuilder<T> entropy(Values<T> values, double epsilon, long seed) {
        return new SketchBuilder<>(values, new FrequencyKind(new EntropyMeasure(epsilon)), seed);
    }

    /** As {@code l2_heavy_hitters_sketch} and its weighted form. */
    public static <T> SketchBuilder<T> heavyHitters(Values<T> values, double threshold, long seed) {
        return new SketchBuilder<>(values, new HeavyHitterKind(threshold), seed);
    }

    /** As {@code sliding_fp_sketch} over {@code bigint} positions. */
    public static <T> SketchBuilder<T> slidingFp(Values<T> values, double p, long span, double epsilon, long seed) {
        return new SketchBuilder<>(
                values, new SlidingKind(MomentMeasure.of(p, epsilon), SlidingKind.Positions.BIGINT, span), seed);
    }

    /** As {@code sliding_fp_sketch} over {@code timestamp with time zone} positions. */
    public static <T> SketchBuilder<T> slidingFp(Values<T> values, double p, Duration span, double epsilon, long seed) {
        return new SketchBuilder<>(values, overTime(MomentMeasure.of(p, epsilon), span), seed);
    }

    /** As {@code sliding_entropy_sketch} over {@code bigint} positions. */
    public static <T> SketchBuilder<T> slidingEntropy(Values<T> values, long span, double epsilon, long seed) {
        return new SketchBuilder<>(
                values, new SlidingKind(new EntropyMeasure(epsilon), SlidingKind.Positions.BIGINT, span), seed);
    }

    /** As {@code sliding_entropy_sketch} over {@code timestamp with time zone} positions. */
    public static <T> SketchBuilder<T> slidingEntropy(Values<T> values, Duration span, double epsilon, long seed) {
        return new SketchBuilder<>(values, overTime(new EntropyMeasure(epsilon), span), seed);
    }

    /** As {@code sketch_batch}. */
    public static <T> SketchBuilder<T> batch(Values<T> values, StoredSketch monitor) {
        return new SketchBuilder<>(values, monitor.stored.batchSpec(values.type));
    }

    private static Kind overTime(Measure measure, Duration span) {
        return new SlidingKind(
                measure, SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE, TimeUnit.MICROSECONDS.convert(span));
    }

    /** Adds one row. */
    public SketchBuilder<T> add(T value) {
        return add(value, 1);
    }

    /** Adds a row with a weight. Only moments with p up to 2 take negative weights. A refused row changes nothing. */
    public SketchBuilder<T> add(T value, long weight) {
        expect(null);
        summary.spec().kind().checkWeight(weight);
        byte[] bytes = values.encoder.apply(value);
        totalWeight = Limits.addMagnitude(totalWeight, weight);
        batch.setWeight(weight);
        return weight == 0 ? this : addValue(bytes);
    }

    /** Adds a row to a sliding sketch over {@code bigint} positions. Rows may come in any order. */
    public SketchBuilder<T> addAt(T value, long position) {
        expect(SlidingKind.Positions.BIGINT);
        batch.setPosition(position, 0);
        return addValue(values.encoder.apply(value));
    }

    /** Adds a row to a sliding sketch over time. Rows may come in any order. */
    public SketchBuilder<T> addAt(T value, Instant time) {
        expect(SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE);
        int nanos = time.getNano();
        long micros = Math.addExact(Math.multiplyExact(time.getEpochSecond(), 1_000_000L), nanos / 1000);
        batch.setPosition(micros, nanos % 1000 * 1000);
        return addValue(values.encoder.apply(value));
    }

    /** The sketch of the rows so far. The builder can go on. */
    public StoredSketch build() {
        flush();
        return StoredSketch.fromBytes(summary.toBytes());
    }

    private void expect(SlidingKind.@Nullable Positions positions) {
        if (positions != (summary.spec().kind() instanceof SlidingKind sliding ? sliding.positions() : null)) {
            throw new SketchException("This row's position, or lack of one, does not fit " + summary.spec());
        }
    }

    private SketchBuilder<T> addValue(byte[] bytes) {
        if (values.type.isWord()) {
            batch.addWord(Words.get(bytes, 0));
        } else {
            batch.addBytes(bytes, 0, bytes.length);
        }
        if (batch.isFull()) {
            flush();
        }
        return this;
    }

    private void flush() {
        batch.fingerprint();
        summary.add(batch, 0, batch.size());
        batch.clear();
    }
}
