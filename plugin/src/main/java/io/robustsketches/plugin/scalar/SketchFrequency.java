package io.robustsketches.plugin.scalar;

import io.airlift.slice.Slice;
import io.robustsketches.SketchException;
import io.robustsketches.internal.heavy.BoundedCount;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.value.SliceBytes;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.Block;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.SqlRow;
import io.trino.spi.function.Description;
import io.trino.spi.function.Name;
import io.trino.spi.function.ScalarFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.Type;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs for every row of a table, so its instance keeps what can serve many rows. */
@ScalarFunction("sketch_frequency")
@Description("The count of any one value, with bounds, from a sketch of heavy hitters")
public final class SketchFrequency {
    /** Results are rows of shared blocks, as three blocks for each would cost more than the look-up. */
    private static final int ROWS_PER_BLOCK = 256;

    private final ValueEncoder encoder;
    private final SketchCache sketches = new SketchCache();
    private long[][] columns = {};
    private Block[] blocks = {};
    private int used = ROWS_PER_BLOCK;

    @TypeParameter("T")
    public SketchFrequency(@TypeParameter("T") Type type) {
        this.encoder = new ValueEncoder(type);
    }

    @TypeParameter("T")
    @SqlType("row(estimate bigint,lower bigint,upper bigint)")
    public SqlRow frequency(
            @Name("sketch") @SqlNullable @SqlType("varbinary") @Nullable Slice sketch,
            @Name("value") @SqlType("T") Object value) {
        if (sketch == null) {
            return toRow(BoundedCount.exact(0));
        }
        Slice bytes = encoder.encode(value);
        try {
            return toRow(sketches.get(sketch)
                    .count(
                            SliceBytes.of(sketch),
                            encoder.valueType(),
                            bytes.byteArray(),
                            bytes.byteArrayOffset(),
                            bytes.length()));
        } catch (SketchException e) {
            throw Errors.invalid(e);
        }
    }

    private SqlRow toRow(BoundedCount count) {
        if (used == ROWS_PER_BLOCK) {
            columns = new long[3][ROWS_PER_BLOCK];
            blocks = Stream.of(columns)
                    .map(column -> new LongArrayBlock(ROWS_PER_BLOCK, Optional.empty(), column))
                    .toArray(Block[]::new);
            used = 0;
        }
        columns[0][used] = count.estimate();
        columns[1][used] = count.lower();
        columns[2][used] = count.upper();
        return new SqlRow(used++, blocks);
    }
}
