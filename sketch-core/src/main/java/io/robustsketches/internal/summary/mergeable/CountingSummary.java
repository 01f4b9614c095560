package io.robustsketches.internal.summary.mergeable;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.exact.ValueCounts;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.CountReader;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A summary of how often each value occurs, whatever the rows' order. Whether it is exact depends only on how many distinct
 * values it has seen, even those that were deleted again, so the answer does not depend on how the rows were split.
 *
 * @param <S> its sketch
 */
public abstract class CountingSummary<S> extends Summary {

    /** This bounds the buffer that a reader of many sketches keeps. */
    private static final int MAX_READ_AS_ROWS = 1 << 17;

    /** Exactly one of the two is there. */
    private @Nullable ValueCounts exact = new ValueCounts();

    private @Nullable S sketch;
    private long totalWeight;
    private boolean anyDeleted;

    CountingSummary(Spec spec) {
        super(spec);
    }

    /** The most values that are counted exactly. */
    abstract int maxExactValues();

    /** Called when the exact counts are full. Returns whether it has raised {@link #maxExactValues}. */
    boolean extendExactCounts() {
        return false;
    }

    /** What its sketch takes, at most. */
    abstract long sketchBytes();

    /** A new sketch of the exact counts. */
    abstract S toSketch(ValueCounts counts);

    abstract void addToSketch(S target, Run run);

    /** Adds another summary, which may be exact. */
    abstract void addToSketch(S target, CountingSummary<S> other);

    abstract long heapBytes(S own);

    /** What the next page may add once it is a sketch. */
    long growthBytes(S own) {
        return 0;
    }

    @Override
    public void add(RowBatch rows, int from, int to) {
        add(rows.run(from, to));
    }

    @Override
    public void add(Run run) {
        note(run);
        int stop = exact == null ? run.from() : exact.add(run, maxExactValues());
        if (stop < run.to() && exact != null && extendExactCounts()) {
            stop = exact.add(run.part(stop, run.to()), maxExactValues());
        }
        if (stop < run.to()) {
            addToSketch(leaveExactCounts(), run.part(stop, run.to()));
        }
    }

    final void note(Run run) {
        totalWeight = run.addMagnitudes(totalWeight);
        anyDeleted |= run.anyNegative();
    }

    /** Goes on as a sketch, however few the values are. */
    public S leaveExactCounts() {
        S own = asSketch();
        sketch = own;
        exact = null;
        return own;
    }

    /** Its sketch, or a new one of its exact counts. For reading only. */
    final S asSketch() {
        return sketch == null ? toSketch(requireNonNull(exact)) : sketch;
    }

    /** Null once it is a sketch. */
    final @Nullable ValueCounts exact() {
        return exact;
    }

    /** Its exact counts, for reading only; or null if it is a sketch, as it may turn out to be when its rows are counted. */
    final @Nullable CountTable counted() {
        if (exact == null) {
            return null;
        }
        CountTable counts = exact.counted(maxExactValues());
        if (counts == null && extendExactCounts()) {
            counts = exact.counted(maxExactValues());
        }
        if (counts == null) {
            leaveExactCounts();
        }
        return counts;
    }

    /** The sum of the weights' magnitudes. */
    final long totalWeight() {
        return totalWeight;
    }

    final boolean anyDeleted() {
        return anyDeleted;
    }

    @Override
    public final boolean isExact() {
        return counted() != null;
    }

    @Override
    @SuppressWarnings("unchecked") // Summaries of one kind have one class.
    public void mergeSame(Summary summary) {
        CountingSummary<S> other = (CountingSummary<S>) summary;
        CountTable theirs = other.exact == null ? null : other.exact.table();
        if (other.exact != null && theirs == null) {
            add(other.exact.all());
            return;
        }
        totalWeight = Limits.addMagnitude(totalWeight, other.totalWeight);
        anyDeleted |= other.anyDeleted;
        if (exact == null || theirs == null || !exact.addAll(theirs, extendedExactValues())) {
            addToSketch(leaveExactCounts(), other);
        }
    }

    @Override
    @Nullable
    public Run uncountedRows() {
        return exact == null || exact.table() != null ? null : exact.all();
    }

    /**
     * What {@link #maxExactValues} would be after {@link #extendExactCounts}. A merge may hold that many until it is
     * next read.
     */
    int extendedExactValues() {
        return maxExactValues();
    }

    /** A copy that has left exact counts. */
    final CountingSummary<S> sketchedCopy() {
        @SuppressWarnings("unchecked") // Summaries of one kind have one class.
        CountingSummary<S> copy = (CountingSummary<S>) spec.newSummary();
        copy.merge(this);
        copy.leaveExactCounts();
        return copy;
    }

    @Override
    public final long growthBytes() {
        if (exact == null) {
            return growthBytes(asSketch());
        }
        long counts = exact.growthBytes(RowBatch.PAGE_ROWS, extendedExactValues());
        return exact.maxDistinct() + RowBatch.PAGE_ROWS > maxExactValues() ? Math.max(counts, sketchBytes()) : counts;
    }

    /** Reads the flag for exact counts, and the counts. Null unless they are few, sorted and positive, and add up. */
    final @Nullable Run readCountsAsRows(ByteReader in, long statedWeight, CountReader reader) {
        if (in.version() > 1 || !in.readBoolean()) {
            return null;
        }
        int size = in.readLength(Long.BYTES + 1);
        return size > Math.min(maxExactValues(), MAX_READ_AS_ROWS) ? null : reader.read(in, size, statedWeight);
    }

    /** Sets what a body was read as. */
    final void restore(
            long readTotalWeight, boolean readAnyDeleted, @Nullable CountTable counts, @Nullable S readSketch) {
        totalWeight = readTotalWeight;
        anyDeleted = readAnyDeleted;
        exact = counts == null ? null : new ValueCounts(counts);
        sketch = readSketch;
    }

    @Override
    public long heapBytes() {
        return 48 + (exact == null ? heapBytes(asSketch()) : exact.heapBytes());
    }

    /** With negative weights, the sum of their magnitudes is no number of rows. */
    @Override
    public final Map<String, Object> describe() {
        return anyDeleted ? super.describe() : Kind.with(super.describe(), "rows", totalWeight);
    }
}
