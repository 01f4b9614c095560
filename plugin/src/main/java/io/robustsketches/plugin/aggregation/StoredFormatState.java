package io.robustsketches.plugin.aggregation;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.stored.SketchReader;
import io.robustsketches.internal.summary.stored.Stored;
import io.trino.spi.block.BlockBuilder;

/** A state whose result is stored bytes, and whose partial states start with the stored format's header. */
public abstract class StoredFormatState extends AggregateState {
    final SketchReader sketches = Stored.newReader();

    final void output(BlockBuilder out) {
        byte[] bytes = read(Summary::toBytes);
        if (bytes == null) {
            out.appendNull();
        } else {
            write(Bytes.of(bytes), out);
        }
    }

    @Override
    final byte[] header(Spec spec) {
        return sketches.header(spec);
    }

    @Override
    final Spec readHeader(ByteReader in) {
        return sketches.readHeader(in);
    }

    @Override
    long otherBytes() {
        return sketches.heapBytes();
    }
}
