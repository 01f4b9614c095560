package io.robustsketches.plugin.value;

import static io.trino.spi.StandardErrorCode.INVALID_FUNCTION_ARGUMENT;

import io.airlift.slice.DynamicSliceOutput;
import io.airlift.slice.Slice;
import io.airlift.slice.SliceOutput;
import io.airlift.slice.Slices;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.mergeable.Profile;
import io.robustsketches.internal.summary.mergeable.Trends;
import io.trino.spi.TrinoException;
import io.trino.spi.block.ArrayBlockBuilder;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.LongArrayBlock;
import io.trino.spi.block.MapBlockBuilder;
import io.trino.spi.block.RowBlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.block.VariableWidthBlock;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.BooleanType;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Type;
import io.trino.spi.type.TypeUtils;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Codec} with a buffer of its own, and short cuts for the common types. Not thread-safe. */
public final class ValueEncoder {

    private final Type type;
    private final Codec codec;
    private final ValueType valueType;
    private final boolean isBigint;
    private final boolean isRawBytes;
    private final @Nullable WordRows wordRows;
    private final Slice word = Slices.allocate(Long.BYTES);
    private final SliceOutput buffer = new DynamicSliceOutput(Long.BYTES);

    /** Null until it is needed, since most encoders never see a batch. */
    private @Nullable RawBytesRows rawBytesRows;

    public ValueEncoder(Type type) {
        this.type = type;
        this.codec = Codec.of(type);
        this.valueType = codec.valueType();
        this.wordRows = WordRows.of(type);
        this.isBigint = type instanceof BigintType;
        this.isRawBytes = codec instanceof ScalarCodecs.Bytes && type.getValueBlockType() == VariableWidthBlock.class;
    }

    public boolean isBigint() {
        return isBigint;
    }

    public ValueType valueType() {
        return valueType;
    }

    /**
     * Adds the values of a batch's rows from its present size up to a new one, or until it is full. The indexes are by
     * row.
     */
    public void addAll(RowBatch batch, ValueBlock block, int[] indexes, int newSize) {
        if (isRawBytes) {
            rawBytesRows = rawBytesRows == null ? new RawBytesRows() : rawBytesRows;
            rawBytesRows.addAll(batch, (VariableWidthBlock) block, indexes, newSize);
        } else {
            while (batch.size() < newSize && !batch.isFull()) {
                addTo(batch, block, indexes[batch.size()]);
            }
        }
    }

    public void addTo(RowBatch batch, ValueBlock block, int index) {
        if (isBigint) {
            batch.addWord(((LongArrayBlock) block).getLong(index));
        } else if (wordRows == null || !wordRows.addTo(batch, block, index)) {
            addEncoded(batch, block, index);
        }
    }

    private void addEncoded(RowBatch batch, ValueBlock block, int index) {
        if (codec instanceof ScalarCodecs.Word word) {
            batch.addWord(word.reader().read(block, index));
        } else {
            Slice bytes = encode(block, index);
            batch.addBytes(bytes.byteArray(), bytes.byteArrayOffset(), bytes.length());
        }
    }

    /** The bytes are good until the next call. */
    public Slice encode(ValueBlock block, int index) {
        if (isRawBytes) {
            return ((VariableWidthBlock) block).getSlice(index);
        }
        buffer.reset();
        codec.encode(block, index, buffer);
        return buffer.slice();
    }

    /** The same for a value as a scalar function is given it. */
    public Slice encode(Object value) {
        if (isRawBytes && value instanceof Slice bytes) {
            return bytes;
        }
        if (valueType.equals(ValueType.BIGINT)) {
            word.setLong(0, (long) value);
            return word;
        }
        Block block = TypeUtils.writeNativeValue(type, value);
        return encode(block.getUnderlyingValueBlock(), block.getUnderlyingValuePosition(0));
    }

    /** Appends one {@code map(T, bigint)}. */
    public void writeMap(List<HeavyHitter> hitters, BlockBuilder out) {
        ((MapBlockBuilder) out)
                .buildEntry((values, counts) -> hitters.forEach(hitter -> {
                    decode(hitter.value(), values);
                    BigintType.BIGINT.writeLong(counts, hitter.count());
                }));
    }

    /** Appends one {@code array(row(T, bigint, bigint, bigint))}. */
    public void writeRanking(List<RankedValue> ranking, BlockBuilder out) {
        ((ArrayBlockBuilder) out)
                .buildEntry(places -> ranking.forEach(ranked -> ((RowBlockBuilder) places).buildEntry(fields -> {
                    decode(ranked.value(), fields.get(0));
                    BigintType.BIGINT.writeLong(fields.get(1), ranked.count().estimate());
                    BigintType.BIGINT.writeLong(fields.get(2), ranked.count().lower());
                    BigintType.BIGINT.writeLong(fields.get(3), ranked.count().upper());
                })));
    }

    /** Appends one {@code array(row(T, bigint, bigint))}. */
    public void writeTrends(List<Trends.Entry> trends, BlockBuilder out) {
        ((ArrayBlockBuilder) out)
                .buildEntry(entries -> trends.forEach(trend -> ((RowBlockBuilder) entries).buildEntry(fields -> {
                    if (trend.value() == null) {
                        fields.getFirst().appendNull();
                    } else {
                        decode(trend.value(), fields.getFirst());
                    }
                    BigintType.BIGINT.writeLong(fields.get(1), trend.expected());
                    BigintType.BIGINT.writeLong(fields.get(2), trend.actual());
                })));
    }

    /** Appends the row that {@code robust_profile} returns. */
    public void writeProfile(Profile profile, BlockBuilder out) {
        ((RowBlockBuilder) out).buildEntry(fields -> {
            BigintType.BIGINT.writeLong(fields.get(0), profile.rows());
            BigintType.BIGINT.writeLong(fields.get(1), profile.nulls());
            BigintType.BIGINT.writeLong(fields.get(2), profile.distinctValues());
            DoubleType.DOUBLE.writeDouble(fields.get(3), profile.entropy());
            DoubleType.DOUBLE.writeDouble(fields.get(4), profile.selfJoinSize());
            writeRanking(profile.top(), fields.get(5));
            BigintType.BIGINT.writeLong(fields.get(6), profile.othersAtMost());
            BooleanType.BOOLEAN.writeBoolean(fields.get(7), profile.isExact());
        });
    }

    private void decode(byte[] value, BlockBuilder out) {
        try {
            codec.decode(Slices.wrappedBuffer(value), out);
        } catch (RuntimeException e) {
            throw new TrinoException(
                    INVALID_FUNCTION_ARGUMENT,
                    "A value in the sketch does not fit " + type.getDisplayName()
                            + ": pass a NULL that is cast to the type it was built from",
                    e);
        }
    }

    public long heapBytes() {
        return 96 + buffer.getRetainedSize() + (rawBytesRows == null ? 0 : RawBytesRows.HEAP_BYTES);
    }
}
