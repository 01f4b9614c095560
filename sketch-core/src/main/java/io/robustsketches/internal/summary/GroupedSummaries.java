package io.robustsketches.internal.summary;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.GroupLog;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The summaries of many groups, and an account of their memory. Short runs of plain rows wait in a {@link GroupLog}, and a
 * group whose rows are few never gets a summary of its own: it is written or read straight from the sorted log.
 */
public final class GroupedSummaries {
    /** References are compressed in heaps below 32 GB. */
    private static final int REFERENCE_BYTES = Runtime.getRuntime().maxMemory() < 32L << 30 ? 4 : 8;
    /** A run this long is worth a visit to its group. */
    private static final int LONG_RUN = 32;
    /** The log is drained at this many rows a group: it then takes about as much memory as their summaries would. */
    private static final int LOGGED_PER_GROUP = 16;

    private static final int MIN_LOGGED = 1 << 14;
    private static final int MAX_LOGGED = 1 << 25;

    private final BiConsumer<Spec, Spec> checkSame;
    private final GroupLog log = new GroupLog();
    private @Nullable Summary[] summaries = new Summary[1];
    private int groupCount = 1;
    private long summaryBytes;
    /** That of all rows in the log and in {@link #finished}. */
    private @Nullable Spec logged;
    /** The log as it was when a group was first read, for the groups that have no summary. */
    private GroupLog.Sorted finished = GroupLog.Sorted.EMPTY;

    /** The check fails for a group that gets rows of two specs. */
    public GroupedSummaries(BiConsumer<Spec, Spec> checkSame) {
        this.checkSame = checkSame;
    }

    public void ensureCapacity(int groups) {
        groupCount = Math.max(groupCount, groups);
        if (groups > summaries.length) {
            summaries = Arrays.copyOf(summaries, Math.max(groups, summaries.length + summaries.length / 2));
        }
    }

    /** Adds a fingerprinted batch, whose rows may all be of different groups. */
    public void add(int[] groupOfRow, Spec spec, RowBatch rows) {
        int size = rows.size();
        if (rows.isPlain() && Arrays.mismatch(groupOfRow, 0, size - 1, groupOfRow, 1, size) >= 0) {
            logFor(spec).append(groupOfRow, rows.run(0, size));
            drainIfFull();
            return;
        }
        int from = 0;
        for (int row = 1; row <= size; row++) {
            if (row == size || groupOfRow[row] != groupOfRow[from]) {
                add(groupOfRow[from], spec, rows, from, row);
                from = row;
            }
        }
    }

    public void add(int group, Spec spec, RowBatch rows, int from, int to) {
        Summary summary = open(group, spec);
        summary.add(rows, from, to);
        summaryBytes += summary.heapBytes();
    }

    public void add(int group, Spec spec, Run run) {
        if (run.size() >= LONG_RUN || groupCount == 1) {
            addNow(group, spec, run);
        } else {
            logFor(spec).append(group, run);
            drainIfFull();
        }
    }

    private void addNow(int group, Spec spec, Run run) {
        Summary summary = open(group, spec);
        summary.add(run);
        summaryBytes += summary.heapBytes();
    }

    /** May keep the other summary. */
    public void merge(int group, Summary other) {
        resume();
        if (summaries[group] == null) {
            summaries[group] = other;
            summaryBytes += other.heapBytes();
        } else {
            Summary summary = open(group, other.spec());
            summary.merge(other);
            summaryBytes += summary.heapBytes();
        }
    }

    /** The group's summary, which is off the account until the caller has changed it. */
    private Summary open(int group, Spec spec) {
        resume();
        Summary summary = summaries[group];
        if (summary == null) {
            summary = spec.newSummary();
            summaries[group] = summary;
        } else {
            checkSame.accept(summary.spec(), spec);
            summaryBytes -= summary.heapBytes();
        }
        return summary;
    }

    @SuppressWarnings("ReferenceEquality") // An equal spec would only drain the log early.
    private GroupLog logFor(Spec spec) {
        resume();
        if (spec != logged) {
            drain();
            logged = spec;
        }
        return log;
    }

    private void drainIfFull() {
        if (log.size() >= Math.clamp((long) LOGGED_PER_GROUP * groupCount, MIN_LOGGED, MAX_LOGGED)) {
            drain();
        }
    }

    private void drain() {
        if (log.size() > 0) {
            Spec spec = requireNonNull(logged);
            log.drain(groupCount, (group, run) -> addNow(group, spec, run));
        }
    }

    /** Before reading: each group's rows are then either in its summary, or in a short run of {@link #finished}. */
    private void finish() {
        if (log.size() > 0) {
            GroupLog.Sorted sorted = log.finish(groupCount);
            moveToSummaries(sorted, group -> summaries[group] != null || sorted.size(group) >= LONG_RUN);
            finished = sorted;
        }
    }

    /** Trino reads grouped states only at the end, but nothing promises that. */
    private void resume() {
        if (finished.groups() > 0) {
            GroupLog.Sorted sorted = finished;
            finished = GroupLog.Sorted.EMPTY;
            moveToSummaries(sorted, group -> summaries[group] == null);
        }
    }

    private void moveToSummaries(GroupLog.Sorted sorted, IntPredicate chosen) {
        for (int group = 0; group < sorted.groups(); group++) {
            if (sorted.size(group) > 0 && chosen.test(group)) {
                addNow(group, requireNonNull(logged), sorted.run(group));
            }
        }
    }

    /** Null for a group without rows. */
    public @Nullable Spec spec(int group) {
        finish();
        Summary summary = summaries[group];
        return summary != null ? summary.spec() : finished.size(group) > 0 ? logged : null;
    }

    /** Of a group that has a {@link #spec}. */
    public void writePartial(int group, ByteWriter out) {
        if (summaries[group] == null) {
            PartialStates.write(out, finished.run(group));
        } else {
            read(group, summary -> PartialStates.write(out, summary));
        }
    }

    /** Shows the reader the summary of a group that has a {@link #spec}. Counting its rows may turn it into a sketch. */
    public void read(int group, Consumer<Summary> reader) {
        Summary summary = summaries[group];
        if (summary == null) {
            summary = requireNonNull(logged).newSummary();
            summary.add(finished.run(group));
            reader.accept(summary);
        } else {
            summaryBytes -= summary.heapBytes();
            reader.accept(summary);
            summaryBytes += summary.heapBytes();
        }
    }

    public long heapBytes() {
        return (long) REFERENCE_BYTES * summaries.length + summaryBytes + log.heapBytes() + finished.heapBytes();
    }
}
