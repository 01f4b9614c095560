package io.robustsketches.testing;

import static java.util.Objects.requireNonNull;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Estimate;
import io.robustsketches.internal.summary.RowFeed;
import io.robustsketches.internal.summary.State;
import io.robustsketches.internal.summary.stored.Stored;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.zip.CRC32C;

/** Does all that a user can with some bytes. Whatever the parser accepts must be safe to use. */
public final class Exercise {
    private Exercise() {}

    /** Sets the checksum, so that it is the parser itself that is tried. */
    public static byte[] withChecksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, bytes.length - Integer.BYTES);
        ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(bytes.length - Integer.BYTES, (int)
                crc.getValue());
        return bytes;
    }

    /** Throws {@link SketchException} if the bytes are refused, and anything else for a fault. */
    public static void everything(byte[] bytes) {
        Stored stored = Stored.read(bytes);
        State state = stored.state();
        ValueType type = state.spec().valueType();
        byte[] value = Words.toBytes(5);
        stored.describe();
        orRefuse(() -> checkOrder(state.estimate()));
        orRefuse(() -> checkOrder(state.estimate(100, false)));
        orRefuse(() -> state.heavyHitters(type));
        orRefuse(() -> stored.topK(3, type));
        orRefuse(() -> stored.frequency(type, value, 0, value.length));
        orRefuse(() -> Stored.difference(stored, stored));
        orRefuse(() -> Stored.joinSize(stored, stored));
        orRefuse(() -> checkOrder(Stored.overlap(stored, stored)));
        orRefuse(() -> Stored.divergence(stored, stored));
        orRefuse(() -> Stored.heavyChanges(null, stored, type));
        orRefuse(() -> Stored.trends(null, stored, type));
        orRefuse(() -> checkOrder(Stored.overlapAll(List.of(stored, stored, stored), List.of(stored))));
        orRefuse(() -> {
            RowFeed batch = new RowFeed(stored.batchSpec(type));
            batch.add(value, 3);
            Stored.append(stored.bytes(), Bytes.of(batch.summary().toBytes()));
        });
        orRefuse(() -> requireNonNull(Stored.union(List.of(stored, stored))).bytes());
        orRefuse(() -> Stored.append(stored.bytes(), type, 1, receiver -> receiver.add(value, 0, value.length, 3)));
    }

    private static void checkOrder(Estimate estimate) {
        if (!(0 <= estimate.lower() && estimate.lower() <= estimate.value() && estimate.value() <= estimate.upper())) {
            throw new AssertionError("No table has " + estimate);
        }
    }

    private static void orRefuse(Runnable operation) {
        try {
            operation.run();
        } catch (SketchException refused) {
            // A clear error is as good as a right read.
        }
    }
}
