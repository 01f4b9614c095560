package io.robustsketches.testing;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.Stored;
import it.unimi.dsi.fastutil.longs.Long2LongMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Builds a monitor's batches as several workers would, and appends them through their stored bytes. */
public final class Batches {
    private static final int PARTS = 2;

    private Batches() {}

    public static Stored monitor(Kind kind, long seed) {
        return Stored.read(MonitorState.create(kind, Key.fromSeed(seed)).toBytes());
    }

    /** A batch of sketches, however few its values are. */
    public static byte[] sketched(Stored monitor, Long2LongMap counts) {
        Spec spec = monitor.batchSpec(ValueType.BIGINT);
        List<Feeder> parts =
                Stream.generate(() -> new Feeder(spec)).limit(PARTS).toList();
        counts.long2LongEntrySet()
                .forEach(entry -> parts.get(Math.floorMod(entry.getLongKey(), PARTS))
                        .add(entry.getLongKey(), entry.getLongValue()));
        BatchSummary batch = parts.getFirst().summary().as(BatchSummary.TYPE);
        batch.leaveExactCounts();
        parts.stream().skip(1).forEach(part -> batch.merge(part.summary()));
        return batch.toBytes();
    }

    public static Stored appendSketched(Stored monitor, Long2LongMap counts) {
        Stored appended = Stored.read(Stored.append(monitor.bytes(), Bytes.of(sketched(monitor, counts))));
        if (appended.state().isExact()) {
            throw new IllegalStateException("The monitor is still exact");
        }
        return appended;
    }

    /** The values of a range, each with the same count. */
    public static Long2LongMap range(long from, long to, long count) {
        Long2LongMap counts = new Long2LongOpenHashMap();
        LongStream.range(from, to).forEach(value -> counts.put(value, count));
        return counts;
    }

    /**
     * The largest error after any batch of a stream. Batches grow from a few rows by up to a factor of eight, so that
     * some stay within a step and others jump over many.
     */
    public static double worstError(Measured measured, double epsilon, int[] items, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Stored monitor = monitor(measured.monitor(epsilon), seed);
        Truth truth = new Truth(measured, 2 * items.length);
        double worst = 0;
        for (int from = 0, to = 50;
                from < items.length;
                from = to, to += 1 + (int) (7 * to * Math.pow(random.nextDouble(), 24) + to / 20.0)) {
            Long2LongOpenHashMap counts = new Long2LongOpenHashMap();
            Arrays.stream(items, from, Math.min(to, items.length)).forEach(item -> {
                counts.addTo(item, 1);
                truth.add(item, 1);
            });
            monitor = appendSketched(monitor, counts);
            worst = Math.max(worst, truth.error(monitor.estimate().value()));
        }
        return worst;
    }
}
