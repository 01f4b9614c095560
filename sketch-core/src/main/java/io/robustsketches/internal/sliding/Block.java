package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Summand;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.Run;
import java.util.function.Consumer;

/**
 * The rows of one stretch of positions, at one level of the sliding framework. A block never changes, so states share it freely.
 * It holds its positions as plain numbers, since a pass over thousands of blocks waits for every object that it follows.
 */
final class Block {
    /** The object, and its place in a list. */
    static final int OVERHEAD_BYTES = 68;

    private final long firstTicks;
    private final int firstPicos;
    private final long lastTicks;
    private final int lastPicos;
    private final long rows;
    private final Summand content;
    private final Summand coarse;
    private final long heapBytes;

    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    record Listed(long[] fingerprints) implements Summand {
        @Override
        public void addTo(Sketch target) {
            addRows(fingerprints, 0, fingerprints.length, target);
        }

        @Override
        public long heapBytes() {
            return 32 + (long) Long.BYTES * fingerprints.length;
        }
    }

    private Block(Position first, Position last, long rows, Summand content, Summand coarse) {
        this.firstTicks = first.ticks();
        this.firstPicos = first.picos();
        this.lastTicks = last.ticks();
        this.lastPicos = last.picos();
        this.rows = rows;
        this.content = content;
        this.coarse = coarse;
        this.heapBytes = OVERHEAD_BYTES + content.heapBytes() + (isOwnCoarse() ? 0 : coarse.heapBytes());
    }

    static Block of(Position first, Position last, long rows, Summand content, SlidingPlan plan, long salt) {
        return of(first, last, rows, content, plan, salt, content::addTo);
    }

    /** The same, with a cheaper way to add its rows to a coarse sketch. Content that is hardly larger serves as its own. */
    static Block of(
            Position first,
            Position last,
            long rows,
            Summand content,
            SlidingPlan plan,
            long salt,
            Consumer<Sketch> fold) {
        if (content.heapBytes() <= 2 * plan.statistic().heapBytes(plan.coarseWidth())) {
            return new Block(first, last, rows, content, content);
        }
        Sketch coarse = plan.statistic().create(plan.coarseWidth(), salt);
        fold.accept(coarse);
        return new Block(first, last, rows, content, coarse);
    }

    /** Adds a range of fingerprints, once each. */
    static void addRows(long[] fingerprints, int from, int to, Sketch target) {
        target.addAll(new Run(fingerprints, null, from, to));
    }

    Position first() {
        return new Position(firstTicks, firstPicos);
    }

    Position last() {
        return new Position(lastTicks, lastPicos);
    }

    long rows() {
        return rows;
    }

    /** The fingerprints, if they are few; or their sketch at the level's width. */
    Summand content() {
        return content;
    }

    /** The same rows at the narrowest width, for deciding on merges. */
    Summand coarse() {
        return coarse;
    }

    long heapBytes() {
        return heapBytes;
    }

    private boolean isOwnCoarse() {
        return coarse.equals(content);
    }

    /** The same block in as little memory as its sketches allow. */
    Block freeze() {
        Summand frozen = content.freeze();
        return new Block(first(), last(), rows, frozen, isOwnCoarse() ? frozen : coarse.freeze());
    }

    /** A listed block, sketched if it is too long for the level. */
    Block at(SlidingPlan.Level level, SlidingPlan plan, long salt) {
        if (rows <= plan.maxListedRows(level)) {
            return this;
        }
        Sketch sketch = plan.statistic().create(level.width(), salt);
        content.addTo(sketch);
        return of(first(), last(), rows, sketch, plan, salt);
    }

    boolean isInside(Position edge) {
        return edge.isBefore(firstTicks, firstPicos);
    }

    boolean isOutside(Position edge) {
        return !edge.isBefore(lastTicks, lastPicos);
    }

    boolean isCutBy(Position edge) {
        return !isInside(edge) && !isOutside(edge);
    }

    boolean overlaps(Block other) {
        return !last().isBefore(other.first()) && !other.last().isBefore(first());
    }

    /** How much of a block that straddles the edge is inside, if its rows are evenly spread. */
    double insideFraction(Position edge) {
        // The differences are exact as unsigned numbers, and halving makes them positive.
        double inside = (double) ((lastTicks - edge.ticks()) >>> 1) + 0.25;
        return inside / ((double) ((lastTicks - firstTicks) >>> 1) + 0.5);
    }
}
