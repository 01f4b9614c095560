package io.robustsketches.internal.summary;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.rows.GroupLog;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The summaries of many groups, and an account of their memory. Short runs of plain rows wait in a {@link GroupLog}, and a
 * group whose rows are few never gets a summary of its own: it is written or read straight from the sorted log.
 *
 * <p>Trino learns of a state's size only between pages, and groups of equal size all grow on the same page. So each {@link
 * #report} includes an allowance for the next page. Once the summaries have grown by that much, further rows stay in the
 * log until the next report.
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

    /** What a page may add without having been reported, however small the state is. */
    private static final long MIN_ALLOWANCE = 1 << 17;

    /** The allowance is the state's size divided by this. */
    private static final int ALLOWANCE_DIVISOR = 16;

    /** A thread copies one log at a time, so a copy up to this size is not reported for each of its states. */
    private static final long UNREPORTED_COPY_BYTES = 8 << 20;

    /** A smaller summary's growth is within the least allowance. */
    private static final long SMALL_SUMMARY_BYTES = MIN_ALLOWANCE / 8;

    private final BiConsumer<Spec, Spec> checkSame;
    private final GroupLog log = new GroupLog();
    private @Nullable Summary[] summaries = new Summary[1];
    private int groupCount = 1;
    private long summaryBytes;

    /** The spec of all rows in {@link #log}, {@link #draining} and {@link #finished}. */
    private @Nullable Spec logged;

    /** An earlier log. Its groups before {@link #drainedGroups} are in their summaries. */
    private GroupLog.Sorted draining = GroupLog.Sorted.EMPTY;

    private int drainedGroups;

    /** The log as it was when a group was first read. */
    private GroupLog.Sorted finished = GroupLog.Sorted.EMPTY;

    /** While groups are being read, those whose summaries have taken their sorted rows. */
    private @Nullable BitSet completed;

    private long largestGrowth;
    private long reportedBytes;
    private long summaryLimit = MIN_ALLOWANCE;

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
        if (rows.isPlain() && (!mayGrow() || Arrays.mismatch(groupOfRow, 0, size - 1, groupOfRow, 1, size) >= 0)) {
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
        resume();
        Summary summary = open(group, spec);
        summary.add(rows, from, to);
        close(summary);
    }

    public void add(int group, Spec spec, Run run) {
        if (groupCount == 1 || (run.size() >= LONG_RUN && mayGrow())) {
            resume();
            addNow(group, spec, run);
        } else {
            logFor(spec).append(group, run);
            drainIfFull();
        }
    }

    /**
     * Takes a partial state of a few plain rows, if that allocates nothing and so needs no metering. With many groups, nearly
     * all are such. Returns whether it did.
     */
    @SuppressWarnings("ReferenceEquality") // An equal spec would only take the slower way.
    public boolean addIfFree(int group, Spec spec, ByteReader partial) {
        int size = PartialStates.readPlainRowCount(partial);
        if (size < 0 || size >= LONG_RUN || spec != logged || completed != null || !log.hasRoomFor(size)) {
            return false;
        }
        if (draining.groups() > 0 ? mayGrow() : log.size() + size >= maxLogged()) {
            return false;
        }
        for (int row = 0; row < size; row++) {
            log.appendInRoom(group, partial.readLong());
        }
        partial.expectEnd();
        return true;
    }

    private void addNow(int group, Spec spec, Run run) {
        Summary summary = open(group, spec);
        summary.add(run);
        close(summary);
    }

    /** May keep the other summary. */
    public void merge(int group, Summary other) {
        resume();
        if (summaries[group] == null) {
            summaries[group] = other;
            close(other);
        } else {
            Summary summary = open(group, other.spec());
            summary.merge(other);
            close(summary);
        }
    }

    /** The group's summary, which is off the account until {@link #close}. */
    private Summary open(int group, Spec spec) {
        Summary summary = summaries[group];
        if (summary == null) {
            summary = spec.newSummary();
            summaries[group] = summary;
        } else {
            checkSame.accept(summary.spec(), spec);
            summaryBytes -= summary.heapBytes();
        }
        if (groupCount == 1) {
            summary.allowBuffers();
        }
        return summary;
    }

    private void close(Summary summary) {
        long bytes = summary.heapBytes();
        summaryBytes += bytes;
        long growth = bytes > SMALL_SUMMARY_BYTES ? summary.growthBytes() : 0;
        largestGrowth = groupCount == 1 ? growth : Math.max(largestGrowth, growth);
    }

    private boolean mayGrow() {
        return summaryBytes < summaryLimit;
    }

    @SuppressWarnings("ReferenceEquality") // An equal spec would only drain the log early.
    private GroupLog logFor(Spec spec) {
        resume();
        if (spec != logged) {
            drainAll();
            logged = spec;
        }
        return log;
    }

    private int maxLogged() {
        return Math.clamp((long) LOGGED_PER_GROUP * groupCount, MIN_LOGGED, MAX_LOGGED);
    }

    /** Whether a few more rows may set off a copy of the log, or the growth of many summaries. */
    public boolean isAboutToSort() {
        return draining.groups() > 0 || log.size() + MIN_LOGGED / 4 >= maxLogged();
    }

    private void drainIfFull() {
        if (draining.groups() == 0 && log.size() >= maxLogged()) {
            draining = log.takeSorted(groupCount);
        }
        while (draining.groups() > 0 && mayGrow()) {
            drainNextGroup();
        }
    }

    private void drainNextGroup() {
        if (draining.size(drainedGroups) > 0) {
            addNow(drainedGroups, requireNonNull(logged), draining.run(drainedGroups));
        }
        if (++drainedGroups == draining.groups()) {
            draining = GroupLog.Sorted.EMPTY;
            drainedGroups = 0;
        }
    }

    private void drainAll() {
        while (draining.groups() > 0) {
            drainNextGroup();
        }
        log.takeEach((row, group) -> addNow(group, requireNonNull(logged), row));
    }

    /** Trino reads grouped states only at the end, but nothing promises that. */
    private void resume() {
        if (completed != null) {
            for (int group = 0; group < Math.max(draining.groups(), finished.groups()); group++) {
                complete(group);
            }
            completed = null;
            draining = GroupLog.Sorted.EMPTY;
            drainedGroups = 0;
            finished = GroupLog.Sorted.EMPTY;
        }
    }

    /** Moves a group's sorted rows into its summary. */
    private void complete(int group) {
        if (waitingRows(group) > 0) {
            Summary summary = open(group, requireNonNull(logged));
            addWaitingRows(group, summary);
            close(summary);
            requireNonNull(completed).set(group);
        }
    }

    private int waitingRows(int group) {
        return requireNonNull(completed).get(group) ? 0 : undrainedRows(group) + finished.size(group);
    }

    private int undrainedRows(int group) {
        return group < drainedGroups ? 0 : draining.size(group);
    }

    private void addWaitingRows(int group, Summary target) {
        if (waitingRows(group) > 0 && undrainedRows(group) > 0) {
            target.add(draining.run(group));
        }
        if (waitingRows(group) > 0 && finished.size(group) > 0) {
            target.add(finished.run(group));
        }
    }

    /** Makes a group ready for {@link #read} and {@link #fewRows}. Returns its spec, or null if it has no rows. */
    public @Nullable Spec finish(int group) {
        if (completed == null) {
            completed = new BitSet();
            finished = log.size() == 0 ? GroupLog.Sorted.EMPTY : log.takeSorted(groupCount);
            log.release();
        }
        Summary summary = summaries[group];
        if (summary == null) {
            return waitingRows(group) > 0 ? logged : null;
        }
        if (mayGrow()) {
            complete(group);
        } else if (waitingRows(group) > 0) {
            checkSame.accept(summary.spec(), requireNonNull(logged));
        }
        if (summary.needsFinishing()) {
            update(group, Summary::finish);
        }
        return summary.spec();
    }

    /** Whether {@link #finish} can allocate much. */
    public boolean needsFinishing(int group) {
        Summary summary = summaries[group];
        return completed == null || (summary != null && (waitingRows(group) > 0 || summary.needsFinishing()));
    }

    /** All rows of a finished group, if they are so few that it needs no summary. */
    public @Nullable Run fewRows(int group) {
        return summaries[group] == null && undrainedRows(group) == 0 && finished.size(group) < LONG_RUN
                ? finished.run(group)
                : null;
    }

    /**
     * Shows the reader a group's summary. Where completing or counting it would pass the allowance, that happens in a copy.
     * A reader that throws leaves the group as it was.
     */
    public <T> T read(int group, Function<Summary, T> reader) {
        Summary summary = summaries[group];
        if (summary != null && waitingRows(group) == 0 && (mayGrow() || summary.uncountedRows() == null)) {
            summaryBytes -= summary.heapBytes();
            try {
                return reader.apply(summary);
            } finally {
                summaryBytes += summary.heapBytes();
            }
        }
        Summary copy = (summary == null ? requireNonNull(logged) : summary.spec()).newSummary();
        if (summary != null) {
            copy.merge(summary);
        }
        addWaitingRows(group, copy);
        return reader.apply(copy);
    }

    /** Changes a group's summary, if it has one. */
    public void update(int group, Consumer<Summary> change) {
        Summary summary = summaries[group];
        if (summary != null) {
            change.accept(open(group, summary.spec()));
            close(summary);
        }
    }

    /** What a finished group takes. */
    public long heapBytes(int group) {
        Summary summary = summaries[group];
        return 2L * Long.BYTES * waitingRows(group) + (summary == null ? 0 : summary.heapBytes());
    }

    public long heapBytes() {
        return (long) REFERENCE_BYTES * summaries.length
                + summaryBytes
                + log.heapBytes()
                + draining.heapBytes()
                + finished.heapBytes();
    }

    /** The size to tell Trino: what the groups take, and what the next page may add. */
    public long report() {
        long allowance = groupCount == 1 ? 0 : heapBytes() / ALLOWANCE_DIVISOR;
        summaryLimit = summaryBytes + allowance + MIN_ALLOWANCE;
        reportedBytes =
                heapBytes() + allowance + largestGrowth + Math.max(0, log.growthBytes() - UNREPORTED_COPY_BYTES);
        return reportedBytes;
    }

    /** By how much the groups have outgrown their last report. It is negative while the report has room left. */
    public long unreportedBytes() {
        return heapBytes() - reportedBytes;
    }
}
