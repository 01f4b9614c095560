package io.robustsketches.plugin.aggregation;

import io.robustsketches.internal.Limits;
import io.robustsketches.plugin.Errors;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.VariableWidthBlockBuilder;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * Trino's limit on an exchange is on the whole row, and a row that passes it fails a minute later with an error about
 * talking to a worker. The aggregates of one row are written one after the other by one thread, so this adds them up.
 */
final class RowBudget {
    /** Smaller states are not worth the look-up: no query has enough of them to matter. */
    private static final int LARGE = 1 << 17;

    private static final ThreadLocal<RowBudget> OF_THREAD = ThreadLocal.withInitial(RowBudget::new);

    private final Set<Object> writers = Collections.newSetFromMap(new WeakHashMap<>());
    /** Trino names a thread after the split that it is running. */
    private String split = "";

    private int group;
    private long bytes;

    private RowBudget() {}

    /** A new state belongs to a later row than any that this thread has written. */
    static void startRow() {
        OF_THREAD.get().writers.clear();
    }

    static void write(Object state, int group, byte[] bytes, BlockBuilder out) {
        write(state, group, bytes, bytes.length, out);
    }

    /** Appends one {@code varbinary}, unless its row then has too many bytes. */
    static void write(Object state, int group, byte[] bytes, int length, BlockBuilder out) {
        if (length >= LARGE) {
            OF_THREAD.get().add(state, group, length);
        }
        ((VariableWidthBlockBuilder) out).writeEntry(bytes, 0, length);
    }

    private void add(Object state, int ownGroup, int ownBytes) {
        String ownSplit = Thread.currentThread().getName();
        if (writers.isEmpty() || writers.contains(state) || group != ownGroup || !split.equals(ownSplit)) {
            writers.clear();
            split = ownSplit;
            group = ownGroup;
            bytes = 0;
        }
        writers.add(state);
        bytes += ownBytes;
        if (bytes > Limits.STORED_BYTES) {
            throw Errors.invalid(
                    "The states of " + writers.size() + " aggregates together take more than the 60 MiB that Trino"
                            + " can carry in one row: put them in separate queries or subqueries, raise epsilon, or lower max_distinct");
        }
    }
}
