package io.robustsketches.testing;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.stored.StateParser;
import java.util.stream.Stream;

/** Feeds {@code bigint} values to a summary, the way the plugin does. */
public final class Feeder {
    private final Summary summary;
    private final RowBatch batch;

    public Feeder(Spec spec) {
        summary = spec.newSummary();
        batch = spec.newBatch();
    }

    public Feeder(Kind kind, long seed) {
        this(spec(kind, seed));
    }

    public static RobustPlan plan(Kind monitor) {
        return MonitorState.create(monitor, Key.fromSeed(0)).plan();
    }

    public static Spec spec(Kind kind, long seed) {
        return new Spec(kind, ValueType.BIGINT, Key.fromSeed(seed));
    }

    /** The summary in which value {@code i} has {@code counts[i]} rows. */
    public static Summary of(Kind kind, long seed, long[] counts) {
        return new Feeder(kind, seed).addAll(counts);
    }

    public Summary addAll(long[] counts) {
        for (int item = 0; item < counts.length; item++) {
            if (counts[item] != 0) {
                add(item, counts[item]);
            }
        }
        return summary();
    }

    /** Merges partial states through their bytes: the stored ones, unless their key cannot be stored. */
    public static Summary merge(Stream<Summary> parts) {
        return parts.map(part -> part.spec().key().isForOneQuery()
                        ? sent(part)
                        : StateParser.read(part.toBytes()).asSummary())
                .reduce((whole, part) -> {
                    whole.merge(part);
                    return whole;
                })
                .orElseThrow();
    }

    private static Summary sent(Summary part) {
        ByteWriter out = ByteWriter.unlimited();
        part.writeBody(out, false);
        Summary received = part.spec().newSummary();
        received.readBody(new ByteReader(out.buffer(), 0, out.size()));
        return received;
    }

    public Feeder add(long value, long weight) {
        batch.setWeight(batch.size(), weight);
        return add(value);
    }

    public Feeder addAt(long value, long position) {
        batch.setPosition(batch.size(), position, 0);
        return add(value);
    }

    public Feeder add(long value) {
        batch.addWord(value);
        if (batch.isFull()) {
            summary();
        }
        return this;
    }

    public Summary summary() {
        summary.drain(batch);
        return summary;
    }
}
