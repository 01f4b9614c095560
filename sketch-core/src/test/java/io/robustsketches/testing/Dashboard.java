package io.robustsketches.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.RowFeed;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.stored.Stored;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** A figure that is published after every batch of rows, in one of the ways that a user can, and the truth beside it. */
public final class Dashboard {
    /** A monitor counts exactly at first, which would hide its framework from a short attack. */
    private static final int EXACT_VALUES = 100;

    private final Measured measured;
    private final double epsilon;
    private final Source source;
    private final Long2LongOpenHashMap counts = new Long2LongOpenHashMap();
    private double terms;
    private double rows;
    private int answers;
    private int firstMiss;
    private double worst;

    private interface Source {
        double answer(Long2LongMap batch, Long2LongMap all, int earlierAnswers);
    }

    private Dashboard(Measured measured, double epsilon, Source source) {
        this.measured = measured;
        this.epsilon = epsilon;
        this.source = source;
    }

    /** An aggregate that is run again with one seed, or a stored sketch. */
    public static Dashboard fixedSeed(Measured measured, double epsilon, long seed) {
        return new Dashboard(
                measured, epsilon, (batch, all, earlier) -> aggregate(measured, epsilon, Key.fromSeed(seed), all));
    }

    /** An aggregate without a seed: each query has a new key. */
    public static Dashboard defaultKey(Measured measured, double epsilon, long seed) {
        return new Dashboard(
                measured,
                epsilon,
                (batch, all, earlier) -> aggregate(measured, epsilon, keyOfQuery(seed, earlier), all));
    }

    /** The same with each value as text of 12 to 60 bytes, which that key hashes in another way than numbers. */
    public static Dashboard defaultKeyOnText(Measured measured, double epsilon, long seed) {
        Long2ObjectOpenHashMap<byte[]> texts = new Long2ObjectOpenHashMap<>();
        return new Dashboard(measured, epsilon, (batch, all, earlier) -> {
            batch.keySet()
                    .forEach(value -> texts.put(
                            value, ("user/number" + "/".repeat(Math.floorMod(value, 45)) + value).getBytes(UTF_8)));
            RowFeed rows =
                    new RowFeed(new Spec(measured.plain(epsilon), ValueType.VARBINARY, keyOfQuery(seed, earlier)));
            all.long2LongEntrySet().forEach(entry -> rows.add(texts.get(entry.getLongKey()), entry.getLongValue()));
            return rows.summary().estimate().value();
        });
    }

    private static Key keyOfQuery(long seed, int query) {
        return Key.fromSeed((seed << 32) + query).forOneQuery();
    }

    private static double aggregate(Measured measured, double epsilon, Key key, Long2LongMap all) {
        Feeder feeder = new Feeder(new Spec(measured.plain(epsilon), ValueType.BIGINT, key));
        all.long2LongEntrySet().forEach(entry -> feeder.add(entry.getLongKey(), entry.getLongValue()));
        return feeder.summary().estimate().value();
    }

    public static Dashboard monitor(Measured measured, double epsilon, Kind kind, long seed) {
        RobustPlan plan = Feeder.plan(kind);
        Key key = Key.fromSeed(seed);
        RobustEstimate estimate = new RobustEstimate(plan.statistic());
        return new Dashboard(measured, epsilon, (batch, all, earlier) -> {
            CountList list = new CountList(batch.size());
            batch.long2LongEntrySet()
                    .forEach(entry -> list.add(key.fingerprint(entry.getLongKey()), entry.getLongValue()));
            estimate.append(list);
            if (estimate.exactValues() >= EXACT_VALUES) {
                estimate.startFramework(plan, key);
            }
            return estimate.value();
        });
    }

    /** A stored monitor whose every batch comes as sketches. */
    public static Dashboard batchedMonitor(Measured measured, double epsilon, Kind kind, long seed) {
        Stored[] monitor = {Batches.monitor(kind, seed)};
        return new Dashboard(measured, epsilon, (batch, all, earlier) -> {
            monitor[0] = Batches.appendSketched(monitor[0], batch);
            return monitor[0].estimate().value();
        });
    }

    /** Adds a batch, and returns how far the answer is from the truth, in the units of epsilon's promise. */
    public double errorAfter(Long2LongMap batch) {
        batch.long2LongEntrySet().forEach(entry -> {
            long before = counts.addTo(entry.getLongKey(), entry.getLongValue());
            terms += measured.term(before + entry.getLongValue()) - measured.term(before);
            rows += (double) entry.getLongValue();
            counts.remove(entry.getLongKey(), 0L);
        });
        double error = measured.error(source.answer(batch, counts, answers++), measured.fromTerms(terms, rows));
        worst = Math.max(worst, Math.abs(error));
        return error;
    }

    public double errorAfter(long value, long weight) {
        return errorAfter(new Long2LongOpenHashMap(new long[] {value}, new long[] {weight}));
    }

    /** Notes an error that the adversary has aimed for. */
    void aimed(double error) {
        firstMiss = firstMiss == 0 && Math.abs(error) > 2 * epsilon ? answers : firstMiss;
    }

    public int answers() {
        return answers;
    }

    /** After how many answers the error first passed twice epsilon, which chance does not do; 0 if it never did. */
    public int brokenAfter() {
        return firstMiss;
    }

    public double worst() {
        return worst;
    }
}
