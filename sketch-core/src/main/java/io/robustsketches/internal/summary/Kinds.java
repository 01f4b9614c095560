package io.robustsketches.internal.summary;

import io.robustsketches.internal.format.ByteReader;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The list of all measures and kinds, by the codes in their headers. A header goes through a user's own checks. */
final class Kinds {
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

    private Kinds() {}

    static Kind read(ByteReader in) {
        int form = in.readByte();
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
