package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.heavy.CountLookup;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Anything that is stored: a mergeable summary or a monitor. What a kind cannot do fails here, and says what it is. */
public abstract class State {
    public State() {}

    public abstract Spec spec();

    public abstract boolean isExact();

    /** The statistic; for heavy hitters, L2. */
    public abstract Estimate estimate();

    /** The statistic over a shorter look-back, in ticks. */
    public Estimate estimate(long lookBack, boolean isTime) {
        throw new SketchException("Only a sliding sketch takes a span, and this is " + spec());
    }

    /** Largest first, encoded as the type that the caller means to decode. */
    public List<HeavyHitter> heavyHitters(ValueType type) {
        throw new SketchException("Only a sketch or monitor of heavy hitters can list them, and this is " + spec());
    }

    /** The k most frequent values, likewise. */
    public List<RankedValue> topK(int k, ValueType type) {
        throw new SketchException("Only a sketch or monitor of heavy hitters can rank values, and this is " + spec());
    }

    /**
     * Prepares to look up counts. It takes a pass over the state, so keep it for many look-ups.
     *
     * @param body this state's stored body
     * @param origin the index of the first stored byte in the reader's array
     */
    public CountLookup countLookup(ByteReader body, int origin) {
        throw new SketchException(
                "Only an l2_heavy_hitters_sketch knows the count of any value, and this is " + spec());
    }

    /** This state as the form that an operation needs, or an error that says what it is instead. */
    public final <T extends State> T as(StateType<T> wanted) {
        if (!wanted.type().isInstance(this)) {
            throw new SketchException(wanted.error().formatted(spec()));
        }
        return wanted.type().cast(this);
    }

    /** What merging needs. Only a monitor is no summary. */
    public Summary asSummary() {
        throw new SketchException("Monitors do not merge: append each batch with sketch_append");
    }

    public abstract void writeBody(ByteWriter out, boolean canonical);

    public abstract void readBody(ByteReader in);

    /** The version that this kind is written in. */
    public int formatVersion() {
        return 1;
    }

    /** The stored form, in which equal counts are equal bytes. */
    public final byte[] toBytes() {
        return Envelope.seal(formatVersion(), spec().kind()::advice, out -> {
            spec().write(out);
            writeBody(out, true);
        });
    }

    /** What {@code sketch_describe} shows besides the format. Never the key. */
    public Map<String, Object> describe() {
        Map<String, Object> fields = new HashMap<>(spec().kind().arguments());
        fields.put("kind", spec().kind().name());
        fields.put("value_type", spec().valueType().name());
        fields.put("exact", isExact());
        return fields;
    }
}
