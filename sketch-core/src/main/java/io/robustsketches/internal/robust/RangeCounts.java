package io.robustsketches.internal.robust;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.heavy.ValueDictionary;
import java.util.ArrayList;
import java.util.List;

/**
 * The counts of a monitor of heavy hitters in logarithmic space: the paper's sketch for each block, with {@link BatchRange}s as
 * the blocks. A range's sketch is first read when the range is complete, and never changes again, so no answer can have shaped
 * its input. A value's count is the sum of its estimates in the complete ranges. Their errors are independent, and the
 * ranges' F_2 add up to at most the stream's, so the sum is as accurate as one sketch of the whole stream.
 */
public final class RangeCounts {
    public static final long MAX_BATCHES = 1L << (2 * BatchRange.MAX_LEVEL);

    private final double threshold;
    private final List<RangeSketch> complete = new ArrayList<>();
    private final List<RangeSketch> open = new ArrayList<>();
    private long batches;

    public RangeCounts(double threshold) {
        this.threshold = threshold;
    }

    /** The number of the next batch. */
    public long batches() {
        return batches;
    }

    /** Takes over the sketches that {@link RangeSketch#forBatch} gave for the next batch. */
    public void append(List<RangeSketch> ofBatch) {
        for (RangeSketch sketch : ofBatch) {
            open.stream()
                    .filter(earlier -> earlier.range().equals(sketch.range()))
                    .forEach(sketch::merge);
        }
        RangeSketch completed = ofBatch.getFirst();
        while (!complete.isEmpty()
                && complete.getLast().range().firstBatch() >= completed.range().firstBatch()) {
            completed.offer(complete.removeLast().candidates());
        }
        completed.complete(threshold);
        complete.add(completed);
        open.clear();
        open.addAll(ofBatch.subList(1, ofBatch.size()));
        // Candidates only move up. From an open sketch to a complete one, they would show its randomness too early.
        ValueDictionary candidates = completed.candidates();
        open.forEach(larger -> larger.offer(candidates));
        batches++;
    }

    /** The values that stand out in any complete range. */
    public ValueDictionary candidates() {
        return ValueDictionary.union(
                complete.stream().map(RangeSketch::candidates).toArray(ValueDictionary[]::new));
    }

    public long estimate(long fingerprint, boolean isLong) {
        return complete.stream()
                .mapToLong(range -> range.estimate(fingerprint, isLong))
                .sum();
    }

    /** A bound on the error of {@link #estimate} in one direction, for so many values at once. */
    public long errorBound(double values) {
        return (long) Math.ceil(complete.stream()
                .mapToDouble(range -> (double) range.errorBound(values))
                .reduce(0, Math::hypot));
    }

    public void write(ByteWriter out) {
        out.writeUnsigned(batches);
        for (List<RangeSketch> sketches : List.of(complete, open)) {
            out.writeUnsigned(sketches.size());
            sketches.forEach(sketch -> sketch.write(out));
        }
    }

    public static RangeCounts read(ByteReader in, double threshold, Key key) {
        RangeCounts counts = new RangeCounts(threshold);
        counts.batches = in.readAtMost(MAX_BATCHES);
        for (List<RangeSketch> sketches : List.of(counts.complete, counts.open)) {
            for (int left = in.readLength(1); left > 0; left--) {
                sketches.add(RangeSketch.read(in, threshold, key));
            }
        }
        return counts;
    }
}
