package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.heavy.FrequencyLookup;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Anything that is stored: a mergeable summary or a monitor. What a kind cannot do fails here, and says what it is. */
public abstract class State {
    State() {}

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

    /** Takes a pass over the state, so keep it for many look-ups. */
    public FrequencyLookup frequencies() {
        throw new SketchException(
                "Only an l2_heavy_hitters_sketch knows the count of any value, and this is " + spec());
    }

    public abstract Summary asSummary();

    public MonitorState asMonitor() {
        throw new SketchException("Only a monitor takes appended counts, and this is " + spec() + ": use sketch_merge");
    }

    public FrequencySummary asFrequencies() {
        throw new SketchException("This needs an fp_sketch or entropy_sketch, and was given " + spec());
    }

    HeavyHitterSummary asHeavyHitters() {
        throw new SketchException("This needs an l2_heavy_hitters_sketch, and was given " + spec());
    }

    abstract void writeBody(ByteWriter out, boolean canonical);

    abstract void readBody(ByteReader in);

    /** The version that this kind is written in. */
    int formatVersion() {
        return 1;
    }

    /** The stored form, in which equal counts are equal bytes. */
    public final byte[] toBytes() {
        return Envelope.seal(formatVersion(), spec().kind()::advice, out -> {
            spec().write(out);
            writeBody(out, true);
        });
    }

    public static State read(byte[] bytes) {
        return read(bytes, new Specs());
    }

    public static State read(byte[] bytes, Specs specs) {
        ByteReader in = Envelope.open(bytes);
        State state = Spec.read(in, specs).newState();
        state.readBody(in);
        Envelope.checkVersion(in.version(), state.formatVersion());
        in.expectEnd();
        return state;
    }

    /** What {@code sketch_describe} shows besides the format. Never the key. */
    Map<String, Object> describe() {
        Map<String, Object> fields = new HashMap<>(spec().kind().arguments());
        fields.put("kind", spec().kind().name());
        fields.put("value_type", spec().valueType().name());
        fields.put("exact", isExact());
        return fields;
    }
}
