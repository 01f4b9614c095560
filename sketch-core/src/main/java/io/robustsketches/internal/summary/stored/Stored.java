package io.robustsketches.internal.summary.stored;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.distinct.Intersection;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.SpecInterner;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.StateType;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.Comparisons;
import io.robustsketches.internal.summary.mergeable.FrequencySummary;
import io.robustsketches.internal.summary.mergeable.HeavyHitterSummary;
import io.robustsketches.internal.summary.mergeable.Overlaps;
import io.robustsketches.internal.summary.mergeable.Trends;
import io.robustsketches.internal.summary.monitor.BatchSummary;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.internal.summary.monitor.Monitored;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A state that no longer changes, with each operation that SQL and the Java library offer on stored bytes. It is parsed
 * once, and written only when its bytes are wanted. Null is the sketch of no rows. Safe to share between threads.
 */
public final class Stored {
    private final State state;
    private volatile @Nullable Bytes bytes;
    private volatile @Nullable PreparedLookup lookup;

    private Stored(State state, @Nullable Bytes bytes) {
        this.state = state;
        this.bytes = bytes;
    }

    /** Keeps the array. */
    public static Stored read(byte[] bytes) {
        return read(Bytes.of(bytes));
    }

    public static Stored read(Bytes bytes) {
        return new Stored(StateParser.read(bytes), bytes);
    }

    /** For many sketches that are to be merged. */
    public static SketchReader newReader() {
        return new SketchReader();
    }

    public static Stored newMonitor(Monitored kind) {
        kind.checkNew();
        return new Stored(MonitorState.create(kind, Key.random()), null);
    }

    /** Not a copy. */
    public Bytes bytes() {
        Bytes written = bytes;
        if (written == null) {
            written = Bytes.of(state.toBytes());
            bytes = written;
        }
        return written;
    }

    /** For reading only. */
    public State state() {
        return state;
    }

    public Estimate estimate() {
        return state.estimate();
    }

    public Estimate estimate(long lookBack, boolean isTime) {
        return state.estimate(lookBack, isTime);
    }

    public List<HeavyHitter> heavyHitters(ValueType type) {
        return state.heavyHitters(type);
    }

    public List<RankedValue> topK(long k, ValueType type) {
        return state.topK(RankedValue.checkK(k), type);
    }

    /** The count of one encoded value. The first call prepares for all later ones. */
    public BoundedCount frequency(ValueType type, byte[] value, int offset, int length) {
        PreparedLookup prepared = lookup;
        if (prepared == null) {
            prepared = prepareLookup();
            lookup = prepared;
        }
        return prepared.count(bytes(), type, value, offset, length);
    }

    public PreparedLookup prepareLookup() {
        ByteReader in = Envelope.open(bytes());
        Spec spec = StateParser.readSpec(in, new SpecInterner());
        return new PreparedLookup(spec, state.countLookup(in, bytes().offset()));
    }

    public static @Nullable Stored union(Iterable<? extends @Nullable Stored> sketches) {
        Summary union = null;
        for (Stored sketch : sketches) {
            if (sketch != null) {
                Summary next = sketch.state.asSummary();
                union = union == null ? next.spec().newSummary() : union;
                union.merge(next);
            }
        }
        return union == null ? null : new Stored(union, null);
    }

    public static double difference(@Nullable Stored base, @Nullable Stored added) {
        return compare(base, added, FrequencySummary.TYPE, Comparisons::difference)
                .orElse(0.0);
    }

    public static double joinSize(@Nullable Stored first, @Nullable Stored second) {
        return compare(first, second, FrequencySummary.TYPE, Comparisons::joinSize)
                .orElse(0.0);
    }

    public static Estimate overlap(@Nullable Stored first, @Nullable Stored second) {
        return compare(
                        first,
                        second,
                        FrequencySummary.TYPE,
                        (one, other) -> Overlaps.of(List.of(one, other), List.of()))
                .orElse(Estimate.exact(0));
    }

    /** The distinct values in every sketch of the first list, and in none of the second. */
    public static Estimate overlapAll(List<? extends @Nullable Stored> allOf, List<? extends @Nullable Stored> noneOf) {
        if (allOf.isEmpty() || allOf.size() > Intersection.MAX_SETS) {
            throw new SketchException(
                    "all_of must hold from 1 to " + Intersection.MAX_SETS + " sketches, but holds " + allOf.size());
        }
        Optional<Spec> spec = Stream.<@Nullable Stored>concat(allOf.stream(), noneOf.stream())
                .filter(Objects::nonNull)
                .map(given -> given.state.spec())
                .findFirst();
        return spec.map(first -> Overlaps.of(summaries(allOf, first), summaries(noneOf, first)))
                .orElse(Estimate.exact(0));
    }

    private static List<FrequencySummary> summaries(List<? extends @Nullable Stored> sketches, Spec spec) {
        List<FrequencySummary> summaries = new ArrayList<>();
        for (Stored sketch : sketches) {
            summaries.add((sketch == null ? spec.newState() : sketch.state).as(FrequencySummary.TYPE));
            spec.checkMergeable(summaries.getLast().spec());
        }
        return summaries;
    }

    public static List<Trends.Entry> trends(@Nullable Stored before, @Nullable Stored after, ValueType type) {
        return compare(before, after, HeavyHitterSummary.TYPE, (earlier, later) -> Trends.of(earlier, later, type))
                .orElse(List.of());
    }

    public static OptionalDouble divergence(@Nullable Stored first, @Nullable Stored second) {
        return compare(first, second, FrequencySummary.TYPE, Comparisons::divergence)
                .orElse(OptionalDouble.empty());
    }

    public static List<HeavyHitter> heavyChanges(@Nullable Stored before, @Nullable Stored after, ValueType type) {
        return compare(before, after, HeavyHitterSummary.TYPE, (earlier, later) -> later.changesSince(earlier, type))
                .orElse(List.of());
    }

    /** A missing side is an empty summary like the other. Empty if both are missing. */
    private static <S extends State, R> Optional<R> compare(
            @Nullable Stored first, @Nullable Stored second, StateType<S> type, BiFunction<S, S, R> comparison) {
        Stored given = first == null ? second : first;
        if (given == null) {
            return Optional.empty();
        }
        if (first != null && second != null && first.state instanceof Summary && second.state instanceof Summary) {
            first.state.spec().checkMergeable(second.state.spec());
        }
        Function<@Nullable Stored, S> side =
                stored -> (stored == null ? given.state.spec().newState() : stored.state).as(type);
        return Optional.of(comparison.apply(side.apply(first), side.apply(second)));
    }

    /** A monitor's bytes after a batch of at most {@code size} counts. */
    public static Bytes append(Bytes monitor, ValueType type, int size, MonitorState.Counts batch) {
        MonitorState appended = read(monitor).state.as(MonitorState.TYPE);
        appended.append(type, size, batch);
        return size == 0 ? monitor : Bytes.of(appended.toBytes());
    }

    /** What a batch of values of this type must be built with, for this state of this monitor. */
    public Spec batchSpec(ValueType type) {
        return state.as(MonitorState.TYPE).batchSpec(type, stateId());
    }

    /** A monitor's bytes after a batch that was built with its {@link #batchSpec}. */
    public static Bytes append(Bytes monitor, Bytes batch) {
        Stored before = read(monitor);
        MonitorState appended = before.state.as(MonitorState.TYPE);
        BatchSummary rows = read(batch).state.as(BatchSummary.TYPE);
        appended.append(rows, before.stateId());
        return rows.isEmpty() ? monitor : Bytes.of(appended.toBytes());
    }

    /** Tells apart two states that have the same total weight, by their checksums and lengths. */
    private long stateId() {
        Bytes stored = bytes();
        return Words.getPartial(stored.array(), stored.end() - Integer.BYTES, Integer.BYTES) << 32 | stored.length();
    }

    /** JSON, with sorted fields. */
    public String describe() {
        Map<String, Object> fields = new TreeMap<>(state.describe());
        fields.put("format_version", Envelope.version(bytes()));
        fields.put("bytes", bytes().length());
        return fields.entrySet().stream()
                .map(field -> '"' + field.getKey() + "\":"
                        + (field.getValue() instanceof String text ? '"' + text + '"' : field.getValue()))
                .collect(Collectors.joining(",", "{", "}"));
    }
}
