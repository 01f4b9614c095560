package io.robustsketches.internal.summary.stored;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.SpecInterner;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.mergeable.FrequencyKind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.internal.summary.monitor.BatchKind;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorKind;
import io.robustsketches.internal.summary.monitor.Monitored;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/** Parses any stored state, by the codes in its header. Headers are validated like SQL arguments. */
public final class StateParser {
    private static final Map<Integer, Function<ByteReader, Measure>> MEASURES =
            Map.of(MomentMeasure.CODE, MomentMeasure::read, EntropyMeasure.CODE, EntropyMeasure::read);

    /** By form: the kinds that take any measure. */
    private static final Map<Integer, BiFunction<Measure, ByteReader, Kind>> OF_A_MEASURE = Map.of(
            FrequencyKind.FORM, (measure, in) -> new FrequencyKind(measure),
            SlidingKind.FORM, SlidingKind::read,
            MonitorKind.FORM, MonitorKind::read);

    /** By form and code: the kinds that stand alone. */
    private static final Map<List<Integer>, Function<ByteReader, Kind>> OTHERS = Map.of(
            List.of(FrequencyKind.FORM, HeavyHitterKind.CODE), HeavyHitterKind::read,
            List.of(MonitorKind.FORM, HeavyHitterKind.CODE), HeavyHitterMonitorKind::read);

    private StateParser() {}

    public static State read(byte[] bytes) {
        return read(Bytes.of(bytes));
    }

    static State read(Bytes bytes) {
        ByteReader in = Envelope.open(bytes);
        return readBody(in, readSpec(in, new SpecInterner()));
    }

    static State readBody(ByteReader in, Spec spec) {
        State state = spec.newState();
        state.readBody(in);
        Envelope.checkVersion(in.version(), state.formatVersion());
        in.expectEnd();
        return state;
    }

    public static Spec readSpec(ByteReader in, SpecInterner specs) {
        Kind kind = readKind(in);
        ValueType valueType = new ValueType(new String(in.readBytes(), UTF_8), in.readBoolean());
        in.check(
                valueType.name().chars().allMatch(letter -> letter >= ' ' && letter != '"' && letter != '\\'),
                "the name of its value type is not readable text");
        return specs.get(kind, valueType, new Key(in.readLong(), in.readLong()));
    }

    private static Kind readKind(ByteReader in) {
        int form = in.readByte();
        if (form != BatchKind.FORM) {
            return readKind(form, in);
        }
        in.check(in.readByte() == MonitorKind.FORM, "it is a batch for no monitor");
        return BatchKind.read((Monitored) readKind(MonitorKind.FORM, in), in);
    }

    private static Kind readKind(int form, ByteReader in) {
        int code = in.readByte();
        Function<ByteReader, Kind> other = OTHERS.get(List.of(form, code));
        if (other != null) {
            return other.apply(in);
        }
        Function<ByteReader, Measure> measure = MEASURES.get(code);
        BiFunction<Measure, ByteReader, Kind> kind = OF_A_MEASURE.get(form);
        if (measure == null || kind == null) {
            throw ByteReader.damaged("its kind is unknown");
        }
        return kind.apply(measure.apply(in), in);
    }
}
