package io.robustsketches.internal.rows;

import io.robustsketches.SketchException;
import java.time.Instant;

/**
 * Where a row stands in its stream.
 *
 * @param ticks a {@code bigint} position, or microseconds since the epoch
 * @param picos picoseconds within that microsecond
 */
public record Position(long ticks, int picos) implements Comparable<Position> {
    public static final int PICOS_PER_TICK = 1_000_000;
    /** Comes before every row, even one at the smallest tick. */
    public static final Position BEFORE_ALL = new Position(Long.MIN_VALUE, -1);

    public static Position of(Instant time) {
        try {
            long micros = Math.addExact(Math.multiplyExact(time.getEpochSecond(), 1_000_000L), time.getNano() / 1000);
            return new Position(micros, time.getNano() % 1000 * 1000);
        } catch (ArithmeticException e) {
            throw new SketchException("position must be within 292,000 years of 1970, but is " + time);
        }
    }

    /** The last position outside a window of {@code span} ticks that ends here. */
    public Position minus(long span) {
        return ticks < Long.MIN_VALUE + span ? BEFORE_ALL : new Position(ticks - span, picos);
    }

    public boolean isBefore(long otherTicks, int otherPicos) {
        return ticks < otherTicks || (ticks == otherTicks && picos < otherPicos);
    }

    public boolean isBefore(Position other) {
        return isBefore(other.ticks, other.picos);
    }

    public Position min(Position other) {
        return isBefore(other) ? this : other;
    }

    public Position max(Position other) {
        return isBefore(other) ? other : this;
    }

    @Override
    public int compareTo(Position other) {
        return ticks == other.ticks ? Integer.compare(picos, other.picos) : Long.compare(ticks, other.ticks);
    }
}
