package io.robustsketches.plugin.aggregation;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.Settings;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The states of one aggregation operator, whose partial states travel in one row. Trino's exchange limits the whole row, and
 * fails a larger one a minute later with an error about talking to a worker. So a row that is too large sends sketches in
 * place of exact counts, and what still does not fit is {@link ParkedStates parked}.
 *
 * <p>The SPI does not say which states share an operator. But after each page, Trino asks all of them for their size, in the
 * order of their columns. So they are the states that a thread is first asked about before it is asked about any again.
 */
final class OperatorStates {
    private static final long MAX_ROW_BYTES = Settings.rowBytes() - (64 << 10);

    /** Shrinking aims lower, to leave room for the row's other columns. */
    private static final long WANTED_ROW_BYTES = Settings.rowBytes() / 16 * 15;

    private static final long LARGE_BYTES = 128 << 20;

    private static final ThreadLocal<WeakReference<OperatorStates>> NEWEST = new ThreadLocal<>();

    private final String threadName = Thread.currentThread().getName();
    private final List<AggregateState> members = new ArrayList<>();
    private boolean isClosed;
    private long reportedBytes;

    /** For the row that is being written: the bytes so far, and the size above which a state is made smaller. */
    private long rowBytes;

    private long wantedBytes = Long.MAX_VALUE;

    private OperatorStates() {}

    static OperatorStates join(AggregateState state) {
        WeakReference<OperatorStates> newest = NEWEST.get();
        OperatorStates states = newest == null ? null : newest.get();
        if (states == null
                || states.isClosed
                || !states.threadName.equals(Thread.currentThread().getName())) {
            states = new OperatorStates();
            NEWEST.set(new WeakReference<>(states));
        }
        states.members.add(state);
        return states;
    }

    /** States that come later belong to another operator. */
    void close() {
        isClosed = true;
    }

    void addReported(long bytes) {
        reportedBytes += bytes;
    }

    /** Whether its states together take so much that each should hold no more than its promise needs. */
    boolean isLarge() {
        return members.size() > 1 && reportedBytes > LARGE_BYTES;
    }

    /** A member's partial state for its current group. A spill file takes rows of any size. */
    @SuppressWarnings("ReferenceEquality")
    @Nullable
    Bytes writePartial(AggregateState member) {
        close();
        if (reportedBytes < WANTED_ROW_BYTES / 2) {
            return member.writePartial(Long.MAX_VALUE);
        }
        if (member == members.getFirst()) {
            rowBytes = 0;
            wantedBytes = planRow(member.group);
        }
        Bytes partial = member.writePartial(wantedBytes);
        if (partial != null && rowBytes + partial.length() > MAX_ROW_BYTES && QueryKeys.isQueryThread()) {
            partial = ParkedStates.park(partial, member.advice());
        }
        rowBytes += partial == null ? 0 : partial.length();
        return partial;
    }

    /** The largest size at which the row fits if every larger state is cut down to it. */
    private long planRow(int group) {
        long bound = 0;
        for (AggregateState member : members) {
            bound += member.heapBytes(group);
        }
        if (bound <= WANTED_ROW_BYTES || !QueryKeys.isQueryThread()) {
            return Long.MAX_VALUE;
        }
        long[] sizes =
                members.stream().mapToLong(OperatorStates::measure).sorted().toArray();
        if (Arrays.stream(sizes).sum() <= MAX_ROW_BYTES) {
            return Long.MAX_VALUE;
        }
        long left = WANTED_ROW_BYTES;
        int index = 0;
        while (sizes[index] <= left / (sizes.length - index)) {
            left -= sizes[index++];
        }
        return left / (sizes.length - index);
    }

    private static long measure(AggregateState member) {
        Bytes partial = member.writePartial(Long.MAX_VALUE);
        member.resetWriter();
        return partial == null ? 0 : partial.length();
    }
}
