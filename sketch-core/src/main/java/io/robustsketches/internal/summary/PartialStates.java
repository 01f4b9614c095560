package io.robustsketches.internal.summary;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;
import java.util.Arrays;

/**
 * A summary on its way from one operator to another. The receiver knows its {@link Spec}, and both run the same release, so
 * this has no header, version or checksum. Rows that were never counted travel as they are.
 */
public final class PartialStates {
    private static final int ROWS = 0;
    private static final int WEIGHTED_ROWS = 1;
    private static final int BODY = 2;

    /** Even this share of a sketch's candidates is hundreds of values. */
    private static final double MIN_KEPT_SHARE = 1.0 / 16;

    private static final int MAX_KEPT_ROWS = 1 << 14;

    private long[] fingerprints = {};
    private long[] weights = {};

    /** Takes what was read, in either form. */
    public interface Receiver {
        /** The run is good only during the call. */
        void add(Spec spec, Run run);

        void merge(Summary summary);
    }

    /** Writes the first of the summary's forms that takes at most the wanted bytes, or else the smallest. */
    public static void write(ByteWriter out, Summary summary, long wantedBytes) {
        int start = out.size();
        write(out, summary);
        for (double share = 1; share >= MIN_KEPT_SHARE && out.size() > wantedBytes; share /= 2) {
            long used = WorkingMemory.used();
            Summary smaller = summary.smaller(share);
            if (smaller.equals(summary)) {
                return;
            }
            ByteWriter attempt = ByteWriter.unlimited();
            write(attempt, smaller);
            if (start + attempt.size() < out.size()) {
                out.truncate(start);
                out.writeRaw(Arrays.copyOf(attempt.buffer(), attempt.size()));
            }
            WorkingMemory.releaseTo(used);
        }
    }

    public static void write(ByteWriter out, Summary summary) {
        Run rows = summary.uncountedRows();
        if (rows == null) {
            out.writeByte(BODY);
            summary.writeBody(out, false);
        } else {
            write(out, rows);
        }
    }

    public static void write(ByteWriter out, Run run) {
        out.writeByte(run.weights() == null ? ROWS : WEIGHTED_ROWS);
        out.writeUnsigned(run.size());
        out.writeLongs(run.fingerprints(), run.from(), run.to());
        for (int row = run.from(); run.weights() != null && row < run.to(); row++) {
            out.writeSigned(run.weight(row));
        }
    }

    /** The number of fingerprints that follow, or -1 unless the state is rows without weights. */
    static int readPlainRowCount(ByteReader in) {
        return in.readByte() == ROWS ? in.readLength(Long.BYTES) : -1;
    }

    public void read(ByteReader in, Spec spec, Receiver receiver) {
        int form = in.readByte();
        if (form == BODY) {
            Summary summary = spec.newSummary();
            summary.readBody(in);
            in.expectEnd();
            receiver.merge(summary);
            return;
        }
        int size = in.readLength(Long.BYTES);
        WorkingMemory.reserve(fingerprints.length < size ? (form == ROWS ? 1L : 2L) * Long.BYTES * size : 0);
        fingerprints = fingerprints.length < size ? new long[size] : fingerprints;
        in.readLongs(fingerprints, size);
        if (form == WEIGHTED_ROWS) {
            weights = weights.length < size ? new long[size] : weights;
            for (int row = 0; row < size; row++) {
                weights[row] = in.readSigned();
            }
        }
        in.expectEnd();
        receiver.add(spec, new Run(fingerprints, form == WEIGHTED_ROWS ? weights : null, 0, size));
        if (size > MAX_KEPT_ROWS) {
            fingerprints = new long[0];
            weights = fingerprints;
        }
    }

    public long heapBytes() {
        return 56 + (long) Long.BYTES * (fingerprints.length + weights.length);
    }
}
