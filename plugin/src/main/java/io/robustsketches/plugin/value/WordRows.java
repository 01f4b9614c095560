package io.robustsketches.plugin.value;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.RowBatch;
import io.trino.spi.block.Block;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.SqlRow;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.RowType;
import io.trino.spi.type.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fast path for values such as {@code ROW(a, b)}, whose fields are each a word. It gives the same bytes as the row
 * codec.
 */
final class WordRows {
    private static final int PART_BYTES = Integer.BYTES + Long.BYTES;

    private final RowType type;
    private final ScalarCodecs.WordReader[] readers;
    private final boolean areBigints;
    /** The block that came last, and its fields if they are plain {@code bigint}s without NULL. */
    private @Nullable ValueBlock lastBlock;

    private LongArrayBlock[] plainFields = {};
    private int shift;

    private final byte[] bytes;

    private WordRows(RowType type, List<Type> fields) {
        this.type = type;
        this.readers = fields.stream()
                .map(field -> ((ScalarCodecs.Word) Codec.of(field)).reader())
                .toArray(ScalarCodecs.WordReader[]::new);
        this.areBigints = fields.stream().allMatch(BigintType.class::isInstance);
        // With a word to spare, so that the hash reads its last block at once.
        this.bytes = new byte[PART_BYTES * fields.size() + Long.BYTES];
        for (int field = 0; field < fields.size(); field++) {

            bytes[PART_BYTES * field] = Long.BYTES;
        }
    }

    static @Nullable WordRows of(Type type) {
        return type instanceof RowType row
                        && row.getTypeParameters().stream()
                                .allMatch(field -> Codec.of(field) instanceof ScalarCodecs.Word)
                ? new WordRows(row, row.getTypeParameters())
                : null;
    }

    /** Returns false, and adds nothing, if a field is NULL. */
    @SuppressWarnings("ReferenceEquality")
    boolean addTo(RowBatch batch, ValueBlock block, int index) {
        if (block != lastBlock) {
            prepare(block, index);
        }
        for (int field = 0; field < plainFields.length; field++) {
            setField(field, plainFields[field].getLong(index + shift));
        }
        if (plainFields.length == 0 && !read(type.getObject(block, index))) {
            return false;
        }
        batch.addBytes(bytes, 0, PART_BYTES * readers.length);
        return true;
    }

    private void prepare(ValueBlock block, int index) {
        SqlRow row = type.getObject(block, index);
        List<Block> fields = row.getRawFieldBlocks();
        boolean arePlain = areBigints
                && fields.stream().allMatch(field -> field instanceof LongArrayBlock && !field.mayHaveNull());
        lastBlock = block;
        shift = row.getRawIndex() - index;
        plainFields = arePlain ? fields.toArray(LongArrayBlock[]::new) : new LongArrayBlock[0];
    }

    private boolean read(SqlRow row) {
        for (int field = 0; field < readers.length; field++) {
            Block values = row.getRawFieldBlock(field);
            if (values.isNull(row.getRawIndex())) {
                return false;
            }
            setField(field, readers[field].read(values, row.getRawIndex()));
        }
        return true;
    }

    private void setField(int field, long word) {
        Words.set(bytes, PART_BYTES * field + Integer.BYTES, word);
    }
}
