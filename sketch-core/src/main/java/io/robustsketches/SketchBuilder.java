package io.robustsketches;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.RowFeed;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.HighMomentMeasure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Builds the sketch that the SQL aggregate of the same name and arguments would, and that merges with it.
 *
 * <pre>{@code
 * SketchBuilder<String> visitors = SketchBuilder.fp(Values.VARCHAR, 0, 0.05, secretSeed);
 * visitors.add("ann").add("bob").add("ann");
 * byte[] bytes = visitors.build().toBytes();
 * }</pre>
 *
 * <p>A sketch counts exactly while that takes less memory. After that, its answers are within epsilon 99 times in 100,
 * for rows that were chosen without seeing the seed or earlier answers. A builder is not thread-safe: use one for each
 * thread, and merge. A refused row changes nothing, and a null argument throws {@link NullPointerException}.
 *
 * @param <T> the Java type of the values
 */
public final class SketchBuilder<T> {
    private final Values<T> values;
    private final RowFeed rows;

    private SketchBuilder(Values<T> values, Kind kind, long seed) {
        this(values, new Spec(kind, values.type, Key.fromSeed(seed)));
    }

    private SketchBuilder(Values<T> values, Spec spec) {
        this.values = values;
        this.rows = new RowFeed(spec);
    }

    /**
     * Starts a sketch of F_p, the sum of count^p over the distinct values, as {@code fp_sketch} does.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> fp(Values<T> values, double p, double epsilon, long seed) {
        return fp(values, p, epsilon, seed, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    /**
     * Starts a sketch of F_p, as {@code fp_sketch} does with {@code max_distinct}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @param maxDistinct the distinct values to size the sketch for if p is above 2; otherwise unused
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> fp(Values<T> values, double p, double epsilon, long seed, long maxDistinct) {
        return new SketchBuilder<>(values, new FrequencyKind(MomentMeasure.of(p, epsilon, maxDistinct, false)), seed);
    }

    /**
     * Starts a sketch of F_p, as {@code fp_sketch_weighted} does. It differs from {@code fp} only at p = 0 and 1, where
     * it takes negative weights.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> fpWeighted(Values<T> values, double p, double epsilon, long seed) {
        return new SketchBuilder<>(
                values,
                new FrequencyKind(MomentMeasure.of(p, epsilon, HighMomentMeasure.DEFAULT_MAX_DISTINCT, true)),
                seed);
    }

    /**
     * Starts a sketch of Shannon entropy, as {@code entropy_sketch} and its weighted form do.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param epsilon the error in bits that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> entropy(Values<T> values, double epsilon, long seed) {
        return new SketchBuilder<>(values, new FrequencyKind(new EntropyMeasure(epsilon)), seed);
    }

    /**
     * Starts a sketch of heavy hitters, as {@code l2_heavy_hitters_sketch} and its weighted form do. L2 is the square
     * root of F_2.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param threshold the share of L2 from which a value is listed, from 0.0045 to 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> heavyHitters(Values<T> values, double threshold, long seed) {
        return new SketchBuilder<>(values, new HeavyHitterKind(threshold), seed);
    }

    /**
     * Starts a {@code sliding_fp_sketch} over {@code bigint} positions.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFp(Values<T> values, double p, long span, double epsilon, long seed) {
        return slidingFp(values, p, span, epsilon, seed, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    /**
     * Starts a {@code sliding_fp_sketch} with {@code max_distinct}, over {@code bigint} positions.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @param maxDistinct the distinct values to size the sketch for if p is above 2; otherwise unused
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFp(
            Values<T> values, double p, long span, double epsilon, long seed, long maxDistinct) {
        return new SketchBuilder<>(
                values,
                new SlidingKind(MomentMeasure.of(p, epsilon, maxDistinct, false), SlidingKind.Positions.BIGINT, span),
                seed);
    }

    /**
     * Starts a {@code sliding_entropy_sketch} over {@code bigint} positions.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the error in bits that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingEntropy(Values<T> values, long span, double epsilon, long seed) {
        return new SketchBuilder<>(
                values, new SlidingKind(new EntropyMeasure(epsilon), SlidingKind.Positions.BIGINT, span), seed);
    }

    /**
     * Starts a {@code sliding_fp_sketch} over {@code timestamp with time zone} positions, given as {@link Instant}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFp(Values<T> values, double p, Duration span, double epsilon, long seed) {
        return slidingFp(values, p, span, epsilon, seed, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    /**
     * Starts a {@code sliding_fp_sketch} with {@code max_distinct}, over {@code timestamp with time zone} positions,
     * given as {@link Instant}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @param maxDistinct the distinct values to size the sketch for if p is above 2; otherwise unused
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFp(
            Values<T> values, double p, Duration span, double epsilon, long seed, long maxDistinct) {
        return new SketchBuilder<>(
                values,
                new SlidingKind(
                        MomentMeasure.of(p, epsilon, maxDistinct, false),
                        SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE,
                        TimeUnit.MICROSECONDS.convert(span)),
                seed);
    }

    /**
     * Starts a {@code sliding_entropy_sketch} over {@code timestamp with time zone} positions, given as {@link
     * Instant}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the error in bits that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingEntropy(Values<T> values, Duration span, double epsilon, long seed) {
        return new SketchBuilder<>(
                values,
                new SlidingKind(
                        new EntropyMeasure(epsilon),
                        SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE,
                        TimeUnit.MICROSECONDS.convert(span)),
                seed);
    }

    /**
     * Starts a {@code sliding_fp_sketch} over {@code date} or {@code timestamp} positions, given as {@link LocalDate}
     * or {@link LocalDateTime}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFpLocal(
            Values<T> values, double p, Duration span, double epsilon, long seed) {
        return slidingFpLocal(values, p, span, epsilon, seed, HighMomentMeasure.DEFAULT_MAX_DISTINCT);
    }

    /**
     * Starts a {@code sliding_fp_sketch} with {@code max_distinct}, over {@code date} or {@code timestamp} positions,
     * given as {@link LocalDate} or {@link LocalDateTime}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the relative error that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @param maxDistinct the distinct values to size the sketch for if p is above 2; otherwise unused
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingFpLocal(
            Values<T> values, double p, Duration span, double epsilon, long seed, long maxDistinct) {
        return new SketchBuilder<>(
                values,
                new SlidingKind(
                        MomentMeasure.of(p, epsilon, maxDistinct, false),
                        SlidingKind.Positions.TIMESTAMP,
                        TimeUnit.MICROSECONDS.convert(span)),
                seed);
    }

    /**
     * Starts a {@code sliding_entropy_sketch} over {@code date} or {@code timestamp} positions, given as {@link
     * LocalDate} or {@link LocalDateTime}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param span the longest look-back that the sketch answers, above 0
     * @param epsilon the error in bits that 99 answers in 100 stay within, from 0.0001 to below 1
     * @param seed a secret, which sketches must share in order to merge
     * @return an empty builder
     * @throws SketchException if an argument is out of range, or asks for more than 268 MB
     */
    public static <T> SketchBuilder<T> slidingEntropyLocal(Values<T> values, Duration span, double epsilon, long seed) {
        return new SketchBuilder<>(
                values,
                new SlidingKind(
                        new EntropyMeasure(epsilon),
                        SlidingKind.Positions.TIMESTAMP,
                        TimeUnit.MICROSECONDS.convert(span)),
                seed);
    }

    /**
     * Starts a batch for one state of a monitor, as {@code sketch_batch} and its weighted form do. Batches for the same
     * state merge, so threads can each build a part. Pass the result to {@link Monitors#appendBatch}.
     *
     * @param <T> the Java type of the values
     * @param values the type of the values
     * @param monitor the monitor as it is now
     * @return an empty builder
     * @throws SketchException if that is no monitor, or holds values of another type
     */
    public static <T> SketchBuilder<T> batch(Values<T> values, StoredSketch monitor) {
        return new SketchBuilder<>(values, monitor.stored.batchSpec(values.type));
    }

    /**
     * Adds one row.
     *
     * @param value the value, not null
     * @return this builder
     * @throws SketchException if the sketch is a sliding one
     */
    public SketchBuilder<T> add(T value) {
        return add(value, 1);
    }

    /**
     * Adds a row that counts so many times.
     *
     * @param value the value, not null
     * @param weight negative only for a moment that takes deletions
     * @return this builder
     * @throws SketchException if the sketch is a sliding one or cannot take the weight, or the weights overflow a long
     */
    public SketchBuilder<T> add(T value, long weight) {
        expect(null);
        rows.add(values.encoder.apply(value), weight);
        return this;
    }

    /**
     * Adds a row to a sliding sketch over {@code bigint} positions. Rows may come in any order.
     *
     * @param value the value, not null
     * @param position its position
     * @return this builder
     * @throws SketchException if the sketch has another type of position, or none
     */
    public SketchBuilder<T> addAt(T value, long position) {
        return add(value, SlidingKind.Positions.BIGINT, new Position(position, 0));
    }

    /**
     * Adds a row to a sliding sketch over times with a zone.
     *
     * @param value the value, not null
     * @param time its position
     * @return this builder
     * @throws SketchException if the sketch has another type of position, or none, or the position is more than 292,000
     *     years from 1970
     */
    public SketchBuilder<T> addAt(T value, Instant time) {
        return add(value, SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE, Position.of(time));
    }

    /**
     * Adds a row to a sliding sketch over dates or times without a zone.
     *
     * @param value the value, not null
     * @param time its position
     * @return this builder
     * @throws SketchException if the sketch has another type of position, or none, or the position is more than 292,000
     *     years from 1970
     */
    public SketchBuilder<T> addAt(T value, LocalDateTime time) {
        return add(value, SlidingKind.Positions.TIMESTAMP, Position.of(time.toInstant(ZoneOffset.UTC)));
    }

    /**
     * Adds a row at midnight to a sliding sketch over dates or times without a zone.
     *
     * @param value the value, not null
     * @param date its position
     * @return this builder
     * @throws SketchException if the sketch has another type of position, or none, or the position is more than 292,000
     *     years from 1970
     */
    public SketchBuilder<T> addAt(T value, LocalDate date) {
        return addAt(value, date.atStartOfDay());
    }

    /**
     * Gives the sketch of the rows so far. The builder can go on.
     *
     * @return the sketch
     * @throws SketchException if it would take more than the 63 MB that Trino can carry
     */
    public StoredSketch build() {
        return StoredSketch.fromBytes(rows.summary().toBytes());
    }

    private SketchBuilder<T> add(T value, SlidingKind.Positions type, Position position) {
        expect(type);
        rows.add(values.encoder.apply(value), position);
        return this;
    }

    private void expect(SlidingKind.@Nullable Positions positions) {
        if (positions != (rows.spec().kind() instanceof SlidingKind sliding ? sliding.positions() : null)) {
            throw new SketchException("This row does not fit " + rows.spec()
                    + ": use addAt with the sketch's type of position for a sliding sketch, and add for any other");
        }
    }
}
