package io.robustsketches.plugin.window;

import io.airlift.slice.Slice;
import io.robustsketches.internal.rows.Position;

/**
 * A row that is not skipped.
 *
 * @param value for heavy hitters: encoded, and good only until the next row is read
 * @param position the same for all rows of a function that has none
 */
record FrameRow(long fingerprint, Slice value, long weight, Position position) {
    FrameRow copy() {
        return new FrameRow(fingerprint, value.copy(), weight, position);
    }
}
