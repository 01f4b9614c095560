package io.robustsketches.internal.summary.sliding;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.sliding.QueryPlan;
import io.robustsketches.internal.sliding.RecentDistinct;
import io.robustsketches.internal.sliding.SlidingFramework;
import io.robustsketches.internal.sliding.SlidingPlan;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.measure.Measure;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** A mergeable sketch of a moment or entropy over any look-back up to {@code span} ticks. */
public record SlidingKind(Measure measure, Positions positions, long span) implements Kind {
    public static final int FORM = 1;

    /** There must be room for this many doublings of the window beyond the rows that are kept. */
    private static final int MIN_DOUBLINGS = 2;

    /** Times are in microseconds, and a date is its midnight. */
    public enum Positions {
        BIGINT(1),
        TIMESTAMP(2),
        TIMESTAMP_WITH_TIME_ZONE(3);

        private final int code;

        Positions(int code) {
            this.code = code;
        }

        public boolean isTime() {
            return this != BIGINT;
        }
    }

    public SlidingKind {
        checkSpan(span);
        measure = measure.withoutDeletions();
    }

    static void checkSpan(long span) {
        if (span <= 0) {
            throw new SketchException("span must be above 0, but is " + span);
        }
    }

    public static Kind read(Measure measure, ByteReader in) {
        int code = in.readByte();
        Positions positions = Stream.of(Positions.values())
                .filter(known -> known.code == code)
                .findFirst()
                .orElseThrow(() -> ByteReader.damaged("its kind is unknown"));
        return new SlidingKind(measure, positions, in.readUnsigned());
    }

    @Override
    public void write(ByteWriter out) {
        out.writeByte(FORM);
        measure.write(out);
        out.writeByte(positions.code);
        out.writeUnsigned(span);
    }

    @Override
    public Function<Spec, State> plan() {
        Statistic statistic = measure.statistic();
        double epsilon = measure.sizingEpsilon();
        if (statistic.countsDistinctValues()) {
            Limits.checkHeap(MIN_DOUBLINGS * RecentDistinct.heapBytesPerDoubling(epsilon), advice());
            return spec -> new SlidingSummary(spec, statistic, new RecentDistinct(epsilon, span));
        }
        SlidingPlan plan = measure.slidingPlan();
        Limits.checkHeap(MIN_DOUBLINGS * plan.heapBytesPerDoubling(), advice());
        SlidingPlan forQuery = statistic.dependsOnData() ? plan : QueryPlan.of(statistic, epsilon);
        return spec -> new SlidingSummary(
                spec, statistic, new SlidingFramework(spec.key().isForOneQuery() ? forQuery : plan, span, spec.salt()));
    }

    @Override
    public String name() {
        return "sliding_" + measure.name() + "_sketch";
    }

    @Override
    public Map<String, Object> arguments() {
        String position = positions.name().toLowerCase(Locale.ROOT).replace('_', ' ');
        return Kind.with(Kind.with(measure.arguments(), "position", position), "span", span);
    }

    @Override
    public String advice() {
        return measure.advice() + ", or shorten span";
    }

    @Override
    public RowBatch newBatch(Key key, ValueType type) {
        return new RowBatch(key, type, false, true);
    }
}
