package io.robustsketches.plugin.aggregation;

import io.airlift.slice.Slice;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Specs;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.signature.Argument;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The summaries of all groups, and an account of their memory. */
final class Groups {
    /** References are compressed in heaps below 32 GB. */
    private static final int REFERENCE_BYTES = Runtime.getRuntime().maxMemory() < 32L << 30 ? 4 : 8;

    private final Specs specs = new Specs();
    private @Nullable Summary[] summaries = new Summary[1];
    private long summaryBytes;

    Specs specs() {
        return specs;
    }

    Summary read(Slice bytes) {
        return State.read(bytes.getBytes(), specs).asSummary();
    }

    @Nullable
    Summary get(int group) {
        return summaries[group];
    }

    void add(int group, Spec spec, RowBatch rows, int from, int to) {
        checkConstant(group, spec);
        Summary summary = summaries[group];
        if (summary == null) {
            summary = spec.newSummary();
            summaries[group] = summary;
        } else {
            summaryBytes -= summary.heapBytes();
        }
        summary.add(rows, from, to);
        summaryBytes += summary.heapBytes();
    }

    /** May keep the other summary. */
    void merge(int group, Summary other) {
        Summary summary = summaries[group];
        if (summary == null) {
            summaries[group] = other;
            summaryBytes += other.heapBytes();
        } else {
            summaryBytes -= summary.heapBytes();
            summary.merge(other);
            summaryBytes += summary.heapBytes();
        }
    }

    void checkConstant(int group, Spec spec) {
        Summary summary = summaries[group];
        if (summary == null || summary.spec().equals(spec)) {
            return;
        }
        String difference = summary.spec().firstDifference(spec).orElseThrow();
        if (difference.equals("seed")) {
            throw Errors.invalid(
                    "seed must be the same for all rows of a group. If the call has none, the workers "
                            + "derived different keys: install the very same zip on every node, or give all the same ROBUST_SKETCHES_SECRET");
        }
        throw Argument.variesError(difference);
    }

    void ensureCapacity(int size) {
        if (size > summaries.length) {
            summaries = Arrays.copyOf(summaries, Math.max(size, summaries.length + summaries.length / 2));
        }
    }

    long heapBytes() {
        return (long) REFERENCE_BYTES * summaries.length + summaryBytes + specs.heapBytes();
    }
}
