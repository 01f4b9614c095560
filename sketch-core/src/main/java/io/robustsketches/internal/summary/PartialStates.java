package io.robustsketches.internal.summary;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Run;

/**
 * A summary on its way from one operator to another. The receiver knows its {@link Spec}, and both run the same release, so
 * this has no header, version or checksum. Rows that were never counted travel as they are.
 */
public final class PartialStates {
    private static final int ROWS = 0;
    private static final int WEIGHTED_ROWS = 1;
    private static final int BODY = 2;

    private long[] fingerprints = {};
    private long[] weights = {};

    /** Takes what was read, in either form. */
    public interface Receiver {
        /** The run is good only during the call. */
        void add(Run run);

        void merge(Summary summary);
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
        fingerprints = fingerprints.length < size ? new long[size] : fingerprints;
        in.readLongs(fingerprints, size);
        if (form == WEIGHTED_ROWS) {
            weights = weights.length < size ? new long[size] : weights;
            for (int row = 0; row < size; row++) {
                weights[row] = in.readSigned();
            }
        }
        in.expectEnd();
        receiver.add(new Run(fingerprints, form == WEIGHTED_ROWS ? weights : null, 0, size));
    }

    public long heapBytes() {
        return 56 + (long) Long.BYTES * (fingerprints.length + weights.length);
    }
}
