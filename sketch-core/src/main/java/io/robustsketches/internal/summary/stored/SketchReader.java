package io.robustsketches.internal.summary.stored;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.format.Envelope;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.CountReader;
import io.robustsketches.internal.summary.PartialStates;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.SpecInterner;
import io.robustsketches.internal.summary.Summary;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of stored sketches in order to merge them. They nearly always share one header, which is then compared
 * rather than parsed. A sketch that is a plain list of counts is passed on as rows, and never becomes a summary.
 */
public final class SketchReader {
    private final SpecInterner specs = new SpecInterner();
    private final CountReader counts = new CountReader();
    private @Nullable Header last;

    /** A header, and an empty summary of its kind, which knows how to read such bodies. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    private record Header(byte[] bytes, Summary empty) {}

    SketchReader() {}

    public void read(Bytes stored, PartialStates.Receiver receiver) {
        ByteReader in = Envelope.open(stored);
        Header header = read(in);
        int body = in.position();
        Run rows = header.empty().readBodyAsRows(in, counts);
        if (rows != null && in.isAtEnd()) {
            receiver.add(header.empty().spec(), rows);
        } else {
            in.seek(body);
            receiver.merge(StateParser.readBody(in, header.empty().spec()).asSummary());
        }
    }

    /** A summary that the caller may change. */
    public Summary readSummary(Bytes stored) {
        ByteReader in = Envelope.open(stored);
        return StateParser.readBody(in, readHeader(in)).asSummary();
    }

    public Spec readHeader(ByteReader in) {
        return read(in).empty().spec();
    }

    private Header read(ByteReader in) {
        return last != null && in.skip(last.bytes()) ? last : remember(StateParser.readSpec(in, specs));
    }

    @SuppressWarnings("ReferenceEquality") // Specs are interned.
    public byte[] header(Spec spec) {
        return (last != null && last.empty().spec() == spec ? last : remember(spec)).bytes();
    }

    private Header remember(Spec spec) {
        ByteWriter out = ByteWriter.unlimited();
        spec.write(out);
        last = new Header(Arrays.copyOf(out.buffer(), out.size()), spec.newSummary());
        return last;
    }

    public long heapBytes() {
        return specs.heapBytes() + counts.heapBytes();
    }
}
