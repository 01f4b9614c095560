package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.rows.ValueType;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Anything that is stored: a mergeable summary or a monitor. Reading it never changes it. */
public abstract sealed class State permits Summary, MonitorState {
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
    public final List<HeavyHitter> heavyHitters(ValueType type) {
        if (!spec().isHeavyHitters()) {
            throw new SketchException("Only a sketch or monitor of heavy hitters can list them, and this is " + spec());
        }
        if (!spec().valueType().equals(type) && !spec().valueType().equals(ValueType.UNKNOWN)) {
            throw new SketchException("The sketch's value type is "
                    + spec().valueType().name() + ", but " + type.name() + " was asked for");
        }
        return listHeavyHitters();
    }

    List<HeavyHitter> listHeavyHitters() {
        return List.of();
    }

    abstract void writeBody(ByteWriter out, boolean canonical);

    abstract void readBody(ByteReader in);

    /** The version that this kind is written in. */
    int formatVersion() {
        return 1;
    }

    /** The stored form, in which equal counts are equal bytes. */
    public final byte[] toBytes() {
        return toBytes(true);
    }

    /** As {@link #toBytes()}, but without the time spent on sorting. */
    public final byte[] toPartialBytes() {
        return toBytes(false);
    }

    private byte[] toBytes(boolean canonical) {
        return Envelope.seal(formatVersion(), spec().parameters()::advice, out -> {
            spec().write(out);
            writeBody(out, canonical);
        });
    }

    public static State read(byte[] bytes) {
        return read(bytes, new Specs());
    }

    public static State read(byte[] bytes, Specs specs) {
        ByteReader in = Envelope.open(bytes);
        Spec spec = Spec.read(in, specs);
        State state = spec.parameters().form() == Parameters.Form.MONITOR ? new MonitorState(spec) : spec.newSummary();
        state.readBody(in);
        Envelope.checkVersion(in.version(), state.formatVersion());
        in.expectEnd();
        return state;
    }

    public final Summary asSummary() {
        return this instanceof Summary summary ? summary : spec().newSummary();
    }

    public final MonitorState asMonitor() {
        if (this instanceof MonitorState monitor) {
            return monitor;
        }
        throw new SketchException("Only a monitor takes appended counts, and this is " + spec() + ": use sketch_merge");
    }

    /** JSON, with sorted fields, and without the key. */
    public final String describe(byte[] stored) {
        Map<String, Object> fields = new TreeMap<>(spec().parameters().arguments());
        fields.put("kind", spec().parameters().kind());
        fields.put("value_type", spec().valueType().name());
        fields.put("format_version", Envelope.version(stored));
        fields.put("exact", isExact());
        fields.put("bytes", stored.length);
        return fields.entrySet().stream()
                .map(field -> '"' + field.getKey() + "\":"
                        + (field.getValue() instanceof String text ? '"' + text + '"' : field.getValue()))
                .collect(Collectors.joining(",", "{", "}"));
    }
}
