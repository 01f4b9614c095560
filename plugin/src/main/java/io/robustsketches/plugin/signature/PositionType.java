package io.robustsketches.plugin.signature;

import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.summary.sliding.SlidingKind;
import io.robustsketches.plugin.Errors;
import io.trino.spi.block.Fixed12Block;
import io.trino.spi.block.IntArrayBlock;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.type.DateTimeEncoding;
import io.trino.spi.type.Timestamps;
import java.util.concurrent.TimeUnit;

/** The SQL types of {@code position}, and how each becomes ticks and picoseconds. */
public enum PositionType {
    BIGINT("bigint", SlidingKind.Positions.BIGINT),
    DATE("date", SlidingKind.Positions.TIMESTAMP),
    TIMESTAMP("timestamp(x)", SlidingKind.Positions.TIMESTAMP),
    TIMESTAMP_WITH_TIME_ZONE("timestamp(x) with time zone", SlidingKind.Positions.TIMESTAMP_WITH_TIME_ZONE);

    private static final long MAX_DAYS = Long.MAX_VALUE / Timestamps.MICROSECONDS_PER_DAY;

    private final String sqlType;
    private final SlidingKind.Positions positions;

    PositionType(String sqlType, SlidingKind.Positions positions) {
        this.sqlType = sqlType;
        this.positions = positions;
    }

    String sqlType() {
        return sqlType;
    }

    SlidingKind.Positions positions() {
        return positions;
    }

    public long ticks(ValueBlock block, int index) {
        if (this == DATE) {
            long days = ((IntArrayBlock) block).getInt(index);
            if (Math.abs(days) > MAX_DAYS) {
                throw Errors.invalid("position must be a date within 292,000 years of 1970");
            }
            return days * Timestamps.MICROSECONDS_PER_DAY;
        }
        long first = block instanceof LongArrayBlock longs
                ? longs.getLong(index)
                : ((Fixed12Block) block).getFixed12First(index);
        if (this != TIMESTAMP_WITH_TIME_ZONE) {
            return first;
        }
        return DateTimeEncoding.unpackMillisUtc(first) * Timestamps.MICROSECONDS_PER_MILLISECOND
                + fraction(block, index) / Position.PICOS_PER_TICK;
    }

    public static int picos(ValueBlock block, int index) {
        return fraction(block, index) % Position.PICOS_PER_TICK;
    }

    private static int fraction(ValueBlock block, int index) {
        return block instanceof Fixed12Block wide ? wide.getFixed12Second(index) : 0;
    }

    long spanTicks(long span) {
        return positions.isTime() ? intervalTicks(span) : span;
    }

    /** An interval too long for microseconds covers every timestamp anyway. */
    public static long intervalTicks(long millis) {
        return TimeUnit.MILLISECONDS.toMicros(millis);
    }
}
