package io.robustsketches.internal.sliding;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.rows.Position;
import io.robustsketches.internal.rows.Run;
import java.util.List;

/**
 * The rows of one stretch of positions, at one level of the sliding framework. A block never changes, so states share
 * it freely.
 *
 * @param content the fingerprints, if they are few; or a sketch at the level's width
 * @param coarse the same rows at the narrowest width, for deciding on merges
 */
record Block(Position first, Position last, long rows, Content content, Content coarse, long heapBytes) {

    /** The record, its two positions, and its place in a list. */
    static final int OVERHEAD_BYTES = 100;

    /** Rows in a form that can be added to a sketch. */
    sealed interface Content {
        void addTo(Sketch target);

        long heapBytes();
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    record Listed(long[] fingerprints) implements Content {
        @Override
        public void addTo(Sketch target) {
            addRows(fingerprints, 0, fingerprints.length, target);
        }

        @Override
        public long heapBytes() {
            return 32 + (long) Long.BYTES * fingerprints.length;
        }
    }

    record Sketched(Sketch sketch) implements Content {
        @Override
        public void addTo(Sketch target) {
            target.merge(sketch);
        }

        @Override
        public long heapBytes() {
            return 16 + sketch.heapBytes();
        }
    }

    Block(Position first, Position last, long rows, Content content, Content coarse) {
        this(
                first,
                last,
                rows,
                content,
                coarse,
                OVERHEAD_BYTES + content.heapBytes() + (coarse.equals(content) ? 0 : coarse.heapBytes()));
    }

    /** Content that is hardly larger than a coarse sketch serves as its own. */
    static Block of(Position first, Position last, long rows, Content content, SlidingPlan plan, long salt) {
        return of(first, last, rows, content, plan, salt, List.of(content));
    }

    /** The same, where the rows are also in some parts that are cheaper to fold. */
    static Block of(
            Position first,
            Position last,
            long rows,
            Content content,
            SlidingPlan plan,
            long salt,
            List<Content> parts) {
        if (content.heapBytes() <= 2 * plan.statistic().heapBytes(plan.coarseWidth())) {
            return new Block(first, last, rows, content, content);
        }
        Sketch coarse = plan.statistic().create(plan.coarseWidth(), salt);
        parts.forEach(part -> part.addTo(coarse));
        return new Block(first, last, rows, content, new Sketched(coarse));
    }

    /** Adds a range of fingerprints, once each. */
    static void addRows(long[] fingerprints, int from, int to, Sketch target) {
        target.addAll(new Run(fingerprints, null, from, to));
    }

    /** A listed block, sketched if it is too long for the level. */
    Block at(SlidingPlan.Level level, SlidingPlan plan, long salt) {
        if (rows <= plan.maxListedRows(level)) {
            return this;
        }
        Sketch sketch = plan.statistic().create(level.width(), salt);
        content.addTo(sketch);
        return of(first, last, rows, new Sketched(sketch), plan, salt);
    }

    boolean isInside(Position edge) {
        return edge.isBefore(first);
    }

    boolean isOutside(Position edge) {
        return !edge.isBefore(last);
    }

    boolean isCutBy(Position edge) {
        return !isInside(edge) && !isOutside(edge);
    }

    boolean overlaps(Block other) {
        return !last.isBefore(other.first) && !other.last.isBefore(first);
    }

    /** How much of a block that straddles the edge is inside, if its rows are evenly spread. */
    double insideFraction(Position edge) {
        // The differences are exact as unsigned numbers, and halving makes them positive.
        double inside = (double) ((last.ticks() - edge.ticks()) >>> 1) + 0.25;
        return inside / ((double) ((last.ticks() - first.ticks()) >>> 1) + 0.5);
    }
}
