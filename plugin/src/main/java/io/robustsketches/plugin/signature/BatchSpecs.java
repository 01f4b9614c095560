package io.robustsketches.plugin.signature;

import io.airlift.slice.Slice;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.stored.Stored;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.memory.BudgetedCache;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Metered;
import io.robustsketches.plugin.value.SliceBytes;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.type.VarbinaryType;
import java.time.Duration;

/**
 * Turns the monitor that {@code sketch_batch} is given into the spec of its batch. Each split and each short frame asks
 * again, and parsing a monitor of many megabytes would cost more than their rows, so the specs are cached.
 */
public final class BatchSpecs {
    /** The start of a monitor holds its key, and the end its checksum. */
    private static final int IDENTIFYING_BYTES = 256;

    private static final int MAX_BYTES_KEPT = 8 << 20;
    private static final int ENTRY_BYTES = 2048;
    private static final BudgetedCache<Identity, Spec> SPECS = new BudgetedCache<>(
            MemoryBudget.ofProcess(),
            MAX_BYTES_KEPT,
            Duration.ofMinutes(1),
            spec -> ENTRY_BYTES + spec.kind().listBytes());

    private record Identity(Slice start, Slice end, int length, ValueType type) {}

    private BatchSpecs() {}

    public static Spec of(ValueBlock monitors, int index, ValueType type) {
        if (monitors.isNull(index)) {
            throw Errors.invalid("monitor is NULL: create one first, with a function such as robust_fp_monitor");
        }
        Slice monitor = VarbinaryType.VARBINARY.getSlice(monitors, index);
        int length = Math.min(IDENTIFYING_BYTES, monitor.length());
        Identity identity = new Identity(
                monitor.copy(0, length), monitor.copy(monitor.length() - length, length), monitor.length(), type);
        Spec spec = SPECS.get(identity);
        if (spec == null) {
            spec = Metered.compute(() -> Stored.read(SliceBytes.of(monitor)).batchSpec(type));
            SPECS.offer(identity, spec);
        }
        return spec;
    }
}
