package io.robustsketches.testing;

import io.robustsketches.SketchException;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.internal.summary.stored.Stored;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The inputs for {@link WorstCase} of the functions that list values. An error above 1 breaks the promise. No refusal of
 * these inputs is in the manual, so a refusal is a miss.
 */
public record ListTrials(double threshold) {
    private static final double MISS = 2;
    private static final long STEADY_COUNT = 1000;

    public List<WorstCase.Cell> heavyHitters() {
        return cells(shapes(), 1, counts -> seed -> {
            Summary summary = sketch(new HeavyHitterKind(threshold), seed, counts);
            return HeavyPromise.error(HeavyPromise.byValue(summary.heavyHitters(ValueType.BIGINT)), counts, threshold);
        });
    }

    /** Under the default key's hash. */
    public List<WorstCase.Cell> heavyHitters(ValuePattern pattern) {
        return cells(shapes(), 2, counts -> {
            Map<ByteBuffer, Long> items = LongStream.range(0, counts.length)
                    .boxed()
                    .collect(Collectors.toMap(item -> ByteBuffer.wrap(pattern.bytes(item.intValue())), item -> item));
            return seed -> HeavyPromise.error(
                    pattern.sketch(new HeavyHitterKind(threshold), seed, counts).heavyHitters(pattern.type()).stream()
                            .collect(Collectors.toMap(
                                    hitter -> items.getOrDefault(ByteBuffer.wrap(hitter.value()), -1L),
                                    HeavyHitter::count,
                                    Math::max)),
                    counts,
                    threshold);
        });
    }

    /** The later side has a third of the rows of the steady values, and the changes. */
    public List<WorstCase.Cell> trends() {
        int steadyValues = (int) Math.max(1024 / threshold, 16 / (threshold * threshold));
        return cells(shapes(), 30, sizes -> {
            long steady = STEADY_COUNT * Arrays.stream(sizes).max().orElseThrow();
            long[] before = new long[sizes.length + steadyValues];
            Arrays.setAll(
                    before, value -> value >= sizes.length ? 3 * steady : value % 3 == 2 ? 300 * sizes[value] : 0);
            long[] after = new long[before.length];
            Arrays.setAll(after, value -> value >= sizes.length ? steady : value % 3 == 2 ? 0 : 100 * sizes[value]);
            double ratio = (double) Arrays.stream(after).sum()
                    / (double) Arrays.stream(before).sum();
            long[] gaps = new long[before.length];
            Arrays.setAll(gaps, value -> Math.round((double) after[value] - ratio * (double) before[value]));
            Kind kind = new HeavyHitterKind(threshold);
            return seed -> HeavyPromise.error(
                    Stored.trends(
                                    Stored.read(sketch(kind, seed, before).toBytes()),
                                    Stored.read(sketch(kind, seed, after).toBytes()),
                                    ValueType.BIGINT)
                            .stream()
                            .collect(Collectors.toMap(
                                    entry -> entry.value() == null ? -1 : Words.fromBytes(entry.value()),
                                    entry -> entry.actual() - entry.expected(),
                                    Math::max)),
                    gaps,
                    threshold);
        });
    }

    /** The error of L2 over the half-width of its bounds. */
    public List<WorstCase.Cell> norms() {
        return cells(shapes(), 1, counts -> {
            double truth = Math.sqrt(Measured.moment(2).exact(counts));
            return seed -> {
                Estimate norm =
                        sketch(new HeavyHitterKind(threshold), seed, counts).estimate();
                return truth == norm.value()
                        ? 0
                        : (truth - norm.value())
                                / ((truth > norm.value() ? norm.upper() : norm.lower()) - norm.value());
            };
        });
    }

    /** Every value at the cutoff is ranked unless k others are, and all bounds hold together. */
    public List<WorstCase.Cell> topK(int k) {
        return cells(shapes(), 2, counts -> {
            double cutoff = HeavyPromise.cutoff(counts, threshold);
            long heavy = Arrays.stream(counts).filter(count -> count >= cutoff).count();
            return seed -> {
                List<RankedValue> top =
                        sketch(TopKKind.of(k, threshold), seed, counts).topK(k, ValueType.BIGINT);
                long listed = top.stream()
                        .filter(ranked -> count(counts, ranked) >= cutoff)
                        .count();
                return listed < heavy && top.size() < k
                        ? MISS
                        : top.stream()
                                .mapToDouble(ranked -> error(ranked.count(), count(counts, ranked)))
                                .max()
                                .orElse(0);
            };
        });
    }

    private static long count(long[] counts, RankedValue ranked) {
        long value = Words.fromBytes(ranked.value());
        return value >= 0 && value < counts.length ? counts[(int) value] : 0;
    }

    private static double error(BoundedCount count, long truth) {
        long miss = truth - count.estimate();
        return miss == 0
                ? 0
                : (double) Math.abs(miss) / Math.abs((miss > 0 ? count.upper() : count.lower()) - count.estimate());
    }

    /** The changed values are too rare to be candidates of either sketch. Every third change is downward. */
    public List<WorstCase.Cell> heavyChanges() {
        int steadyValues = (int) Math.max(1024 / threshold, 16 / (threshold * threshold));
        return cells(shapes(), 30, sizes -> {
            long[] changes = IntStream.range(0, sizes.length)
                    .mapToLong(value -> value % 3 == 2 ? -sizes[value] : sizes[value])
                    .toArray();
            long steady = STEADY_COUNT * Arrays.stream(sizes).max().orElseThrow();
            long[] before = new long[sizes.length + steadyValues];
            Arrays.setAll(before, value -> value >= sizes.length ? steady : Math.max(0, -changes[value]));
            long[] after = new long[before.length];
            Arrays.setAll(after, value -> before[value] + (value < changes.length ? changes[value] : 0));
            Kind kind = new HeavyHitterKind(threshold);
            return seed -> HeavyPromise.error(
                    HeavyPromise.byValue(Stored.heavyChanges(
                            Stored.read(sketch(kind, seed, before).toBytes()),
                            Stored.read(sketch(kind, seed, after).toBytes()),
                            ValueType.BIGINT)),
                    changes,
                    threshold);
        });
    }

    /** From one value to several times as many as can reach the cutoff: alone, beside a lower plateau, and among singletons. */
    private List<Counts> shapes() {
        int most = (int) (1 / (threshold * threshold));
        int light = 100 * most;
        List<Counts> shapes = new ArrayList<>();
        Stream.of(Shape.ZIPF_06, Shape.ZIPF_10)
                .forEach(shape -> shapes.add(new Counts(shape.toString(), light, () -> shape.counts(light))));
        DoubleStream.of(0, 0.1, 0.5, 0.9, 1, 1.1, 1.25, 1.5, 1.75, 2, 2.5, 4, 8)
                .mapToInt(share -> Math.max(1, (int) (share * most)))
                .distinct()
                .forEach(values -> {
                    shapes.add(Counts.plateau(values, 1, 0, 0));
                    shapes.add(Counts.plateau(
                            Math.ceilDiv(values, 2), Math.round(Math.sqrt(2.0 * light / values)), light, 1));
                    shapes.add(Counts.plateau(1, 1001, values, Math.round(1000 * Math.sqrt((most - 1.0) / values))));
                    int heavy = Math.max(1, most / 2);
                    shapes.add(Counts.plateau(
                            heavy, 1001, values, Math.round(1000 * Math.sqrt((double) (most - heavy) / values))));
                });
        return shapes;
    }

    private List<WorstCase.Cell> cells(List<Counts> shapes, int passes, Function<long[], LongToDoubleFunction> trial) {
        double counters = HeavyHitterSketch.counterBytes(threshold) / Long.BYTES;
        return shapes.stream()
                .map(shape -> new WorstCase.Cell(shape.name(), passes * (counters + shape.items()), () -> {
                    LongToDoubleFunction prepared = trial.apply(shape.counts().get());
                    return seed -> {
                        try {
                            return prepared.applyAsDouble(seed);
                        } catch (SketchException refused) {
                            return MISS;
                        }
                    };
                }))
                .toList();
    }

    private static Summary sketch(Kind kind, long seed, long[] counts) {
        return Trials.sketch(Feeder.spec(kind, seed), counts);
    }
}
