package io.robustsketches.internal.summary.sliding;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.sliding.SlidingWindow;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Map;

/** A moment or entropy of the rows within a span of the latest position. */
final class SlidingSummary extends Summary {
    private final Statistic statistic;
    private final SlidingWindow window;
    private boolean isEmpty = true;

    SlidingSummary(Spec spec, Statistic statistic, SlidingWindow window) {
        super(spec);
        this.statistic = statistic;
        this.window = window;
    }

    private SlidingKind kind() {
        return (SlidingKind) spec.kind();
    }

    @Override
    public void add(RowBatch rows, int from, int to) {
        isEmpty &= from == to;
        window.addAll(rows, from, to);
    }

    @Override
    public void mergeSame(Summary other) {
        isEmpty &= ((SlidingSummary) other).isEmpty;
        window.merge(((SlidingSummary) other).window);
    }

    @Override
    public boolean isExact() {
        return window.isExact();
    }

    @Override
    public Estimate estimate() {
        return read(kind().span());
    }

    @Override
    public Estimate estimate(long lookBack, boolean isTime) {

        if (isTime != kind().positions().isTime()) {
            throw new SketchException("span must be " + (isTime ? "a bigint" : "an interval") + " for " + spec);
        }
        SlidingKind.checkSpan(lookBack);
        if (lookBack > kind().span()) {
            throw new SketchException("span must be at most the " + format(kind().span(), isTime)
                    + " that the sketch was built for, but is " + format(lookBack, isTime));
        }
        return read(lookBack);
    }

    private static String format(long ticks, boolean isTime) {
        return isTime ? Duration.of(ticks, ChronoUnit.MICROS).toString() : Long.toString(ticks);
    }

    private Estimate read(long lookBack) {
        SlidingWindow.Reading reading = window.estimate(lookBack);
        if (reading.isExact()) {
            return Estimate.exact(reading.value());
        }
        Range fewest = statistic.possible(reading.rows().lower());
        Range most = statistic.possible(reading.rows().upper());
        double epsilon = kind().measure().epsilon();
        Estimate estimate = Estimate.of(statistic, reading.value(), epsilon, new Range(fewest.lower(), most.upper()));
        // The bounds must hold for any number of rows on the edge. If that number is known closely, the estimate is
        // also made possible for all of them.
        boolean isClose =
                reading.rows().upper() <= (1 + epsilon / 2) * reading.rows().lower() && most.lower() <= fewest.upper();
        return isClose
                ? new Estimate(
                        new Range(most.lower(), fewest.upper()).clamp(estimate.value()),
                        estimate.lower(),
                        estimate.upper())
                : estimate;
    }

    @Override
    public int formatVersion() {
        return window.formatVersion();
    }

    /** Look-backs count from the latest position, so one row with a wrong clock shows here. */
    @Override
    public Map<String, Object> describe() {
        Map<String, Object> fields = super.describe();
        if (!isEmpty) {
            long latest = window.latest().ticks();
            fields.put("latest_position", latest);
            if (kind().positions().isTime()) {
                Instant time = Instant.EPOCH.plus(latest, ChronoUnit.MICROS);
                fields.put(
                        "latest_time",
                        (kind().positions() == SlidingKind.Positions.TIMESTAMP
                                        ? LocalDateTime.ofInstant(time, ZoneOffset.UTC)
                                        : time)
                                .toString());
            }
        }
        return fields;
    }

    @Override
    public long heapBytes() {
        return 32 + window.heapBytes();
    }

    @Override
    public void writeBody(ByteWriter out, boolean canonical) {
        out.writeBoolean(isEmpty);
        if (!isEmpty) {
            window.write(out);
        }
    }

    @Override
    public void readBody(ByteReader in) {
        isEmpty = in.readBoolean();
        if (!isEmpty) {
            window.read(in);
        }
    }

    /** Sorting the buffered rows copies them, and new blocks are cut before the old ones are dropped. */
    @Override
    public long growthBytes() {
        return heapBytes() / 4;
    }
}
