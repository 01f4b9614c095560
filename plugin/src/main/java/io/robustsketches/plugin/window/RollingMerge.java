package io.robustsketches.plugin.window;

import static java.util.Objects.requireNonNullElseGet;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.stored.SketchReader;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.memory.Reservation;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.function.WindowIndex;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/** {@code sketch_merge} over a frame. */
public class RollingMerge extends RollingUnion {
    private final int columns;
    private final SketchReader sketches = Stored.newReader();

    /** The newer rows, so that each is parsed once. A frame that only grows never needs them again, and keeps none. */
    private @Nullable Reservation<Parsed> parsed;

    private boolean slides;

    private static final class Parsed {
        final Int2ObjectOpenHashMap<Summary> byRow = new Int2ObjectOpenHashMap<>();
        long heapBytes;
    }

    protected RollingMerge(int columns) {
        this.columns = columns;
    }

    @Override
    @Nullable
    Summary addNewRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        for (int row = start; row <= end; row++) {
            Summary sketch = parse(rows, row);
            target = plus(target, sketch);
            if (slides && sketch != null) {
                keep(rows, row, sketch);
            }
        }
        return target;
    }

    private void keep(WindowIndex rows, int row, Summary sketch) {
        parsed = parsed == null ? new WindowColumns(rows).reserve(MemoryBudget.Use.OPTIONAL, "parsed") : parsed;
        Parsed kept = requireNonNullElseGet(parsed.value(), Parsed::new);
        parsed.setValue(kept);
        long bytes = kept.heapBytes + sketch.heapBytes();
        if (bytes <= MAX_OPTIONAL_BYTES && parsed.request(bytes)) {
            kept.byRow.put(row, sketch);
            kept.heapBytes = bytes;
        }
    }

    @Override
    @Nullable
    Summary addRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        for (int row = start; row <= end; row++) {
            Summary kept = take(row);
            target = plus(target, kept == null ? parse(rows, row) : kept);
        }
        return target;
    }

    @Override
    void leave(int start, int end) {
        slides = true;
        for (int row = start; row <= end; row++) {
            take(row);
        }
    }

    private @Nullable Summary take(int row) {
        Parsed kept = parsed == null ? null : parsed.value();
        if (kept == null) {
            return null;
        }
        Summary sketch = kept.byRow.remove(row);
        kept.heapBytes -= sketch == null ? 0 : sketch.heapBytes();
        return sketch;
    }

    private @Nullable Summary parse(WindowIndex rows, int row) {
        Summary union = null;
        for (int column = 0; column < columns; column++) {
            if (!rows.isNull(column, row)) {
                Bytes stored = SliceBytes.of(rows.getSlice(column, row));
                Summary sketch = Metered.compute(() -> sketches.readSummary(stored));
                union = union == null ? sketch : plus(union, sketch);
            }
        }
        return union;
    }

    @Override
    long rowsWorth(long heapBytes) {
        return 1;
    }

    @Override
    RollingUnion empty() {
        return new RollingMerge(columns);
    }
}
