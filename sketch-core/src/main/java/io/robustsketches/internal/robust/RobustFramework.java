package io.robustsketches.internal.robust;

import io.robustsketches.internal.format.ByteWriter;
import java.util.List;

/** A framework that may be stored, and fed by someone who watches it. All that it shows of its randomness is its steps. */
public interface RobustFramework extends Framework {
    /** Takes many rows between two answers, and leaves nothing pending. */
    void append(Batch batch);

    /** The sketches that the next batch must bring, unless it brings exact counts. */
    List<SketchSlot> batchSlots(long origin);

    /** Drops digits that lie far below the sketches' own noise, so that they store in fewer bytes. */
    default void coarsen(long nonce) {}

    /** The oldest version of the stored format that can hold it. */
    default int formatVersion() {
        return 2;
    }

    default long twistsSpent() {
        return 0;
    }

    /** Call only after {@link #append}, or before any row. */
    void write(ByteWriter out);
}
