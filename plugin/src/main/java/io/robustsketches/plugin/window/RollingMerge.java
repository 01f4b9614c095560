package io.robustsketches.plugin.window;

import io.robustsketches.internal.summary.SpecInterner;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.stored.StateParser;
import io.trino.spi.function.WindowIndex;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;

/** {@code sketch_merge} over a frame. */
public class RollingMerge extends RollingUnion {
    private final int columns;
    private final SpecInterner specs = new SpecInterner();
    /** The newer rows, so that each is parsed once. A frame that only grows never needs them again, and keeps none. */
    private final Int2ObjectOpenHashMap<Summary> parsed = new Int2ObjectOpenHashMap<>(0);

    private long parsedBytes;
    private boolean slides;

    protected RollingMerge(int columns) {
        this.columns = columns;
    }

    @Override
    @Nullable
    Summary addNewRows(@Nullable Summary target, WindowIndex rows, int start, int end) {
        for (int row = start; row <= end; row++) {
            Summary sketch = parse(rows, row);
            target = plus(target, sketch);
            if (slides && sketch != null && parsedBytes + sketch.heapBytes() <= MAX_BYTES) {
                parsed.put(row, sketch);
                parsedBytes += sketch.heapBytes();
            }
        }
        return target;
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
        Summary kept = parsed.remove(row);
        parsedBytes -= kept == null ? 0 : kept.heapBytes();
        return kept;
    }

    private @Nullable Summary parse(WindowIndex rows, int row) {
        Summary union = null;
        for (int column = 0; column < columns; column++) {
            if (!rows.isNull(column, row)) {
                Summary sketch = StateParser.read(rows.getSlice(column, row).getBytes(), specs)
                        .asSummary();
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
