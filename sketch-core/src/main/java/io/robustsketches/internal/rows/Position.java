package io.robustsketches.internal.rows;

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
