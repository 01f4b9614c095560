package io.robustsketches.plugin.value;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;
import static io.trino.spi.type.Timestamps.PICOSECONDS_PER_DAY;
import static io.trino.spi.type.Timestamps.PICOSECONDS_PER_MINUTE;
import static io.trino.spi.type.Timestamps.PICOSECONDS_PER_NANOSECOND;

import io.airlift.slice.Slice;
import io.airlift.slice.SliceOutput;
import io.airlift.slice.SliceUtf8;
import io.robustsketches.internal.rows.ValueType;
import io.trino.spi.TrinoException;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.VariableWidthBlock;
import io.trino.spi.block.VariableWidthBlockBuilder;
import io.trino.spi.type.CharType;
import io.trino.spi.type.DateTimeEncoding;
import io.trino.spi.type.DecimalType;
import io.trino.spi.type.Decimals;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.Int128;
import io.trino.spi.type.LongTimeWithTimeZone;
import io.trino.spi.type.LongTimestamp;
import io.trino.spi.type.LongTimestampWithTimeZone;
import io.trino.spi.type.RealType;
import io.trino.spi.type.TimeType;
import io.trino.spi.type.TimeWithTimeZoneType;
import io.trino.spi.type.TimeZoneKey;
import io.trino.spi.type.TimestampType;
import io.trino.spi.type.TimestampWithTimeZoneType;
import io.trino.spi.type.Timestamps;
import io.trino.spi.type.Type;
import io.trino.spi.type.VarcharType;
import java.util.function.ObjLongConsumer;

/** The encodings of the types that hold no others. */
final class ScalarCodecs {

    private static final int MAX_PRECISION = 12;

    private ScalarCodecs() {}

    /** Reads a value as a word. */
    @FunctionalInterface
    interface WordReader {
        long read(Block block, int index);
    }

    /** A type whose values each fit a word. */
    record Word(String name, WordReader reader, ObjLongConsumer<BlockBuilder> writer) implements Codec {
        @Override
        public ValueType valueType() {
            return new ValueType(name, true);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            out.writeLong(reader.read(block, index));
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            Codec.check(bytes.length() == Long.BYTES);
            writer.accept(out, bytes.getLong(0));
        }
    }

    static Codec of(Type type) {
        if (type instanceof TimestampType timestamp) {
            return new Timestamp(timestamp);
        }
        if (type instanceof TimestampWithTimeZoneType timestamp) {
            return new ZonedTimestamp(timestamp);
        }
        if (type instanceof TimeWithTimeZoneType time) {
            return zonedTime(time);
        }
        if (type instanceof DecimalType decimal) {
            return new Decimal(decimal);
        }
        if (TypeNames.of(type).equals("variant")) {
            return new VariantCodec(type);
        }
        if (type.getJavaType() == Slice.class || type.getValueBlockType() == VariableWidthBlock.class) {
            return new Bytes(type);
        }
        return word(type);
    }

    private static Word word(Type type) {
        String name = TypeNames.of(type);
        // Adding zero turns -0.0 into 0.0, and the conversions to bits know only one NaN.
        if (type instanceof DoubleType) {
            return new Word(
                    name,
                    (block, index) -> Double.doubleToLongBits(type.getDouble(block, index) + 0.0),
                    (out, word) -> type.writeDouble(out, Double.longBitsToDouble(word)));
        }
        if (type instanceof RealType) {
            return new Word(
                    name,
                    (block, index) ->
                            Float.floatToIntBits(Float.intBitsToFloat((int) type.getLong(block, index)) + 0.0f),
                    type::writeLong);
        }
        if (type.getJavaType() == boolean.class) {
            return new Word(
                    name,
                    (block, index) -> type.getBoolean(block, index) ? 1 : 0,
                    (out, word) -> type.writeBoolean(out, word != 0));
        }
        if (type instanceof TimeType time) {
            return new Word(
                    name, type::getLong, (out, picos) -> type.writeLong(out, checkTime(picos, time.getPrecision())));
        }
        if (type.getJavaType() == long.class) {
            return new Word(name, type::getLong, type::writeLong);
        }
        throw new TrinoException(
                NOT_SUPPORTED, "Values of type " + type.getDisplayName() + " cannot be sketched: cast them");
    }

    private static Word zonedTime(TimeWithTimeZoneType type) {
        WordReader reader = (block, index) -> {
            LongTimeWithTimeZone time = type.isShort()
                    ? new LongTimeWithTimeZone(
                            DateTimeEncoding.unpackTimeNanos(type.getLong(block, index)) * PICOSECONDS_PER_NANOSECOND,
                            DateTimeEncoding.unpackOffsetMinutes(type.getLong(block, index)))
                    : (LongTimeWithTimeZone) type.getObject(block, index);
            return Math.floorMod(
                    time.getPicoseconds() - time.getOffsetMinutes() * PICOSECONDS_PER_MINUTE, PICOSECONDS_PER_DAY);
        };
        return new Word(TypeNames.of(type), reader, (out, picos) -> {
            checkTime(picos, type.getPrecision());
            if (type.isShort()) {
                type.writeLong(out, DateTimeEncoding.packTimeWithTimeZone(picos / PICOSECONDS_PER_NANOSECOND, 0));
            } else {
                type.writeObject(out, new LongTimeWithTimeZone(picos, 0));
            }
        });
    }

    private static long checkTime(long picos, int precision) {
        Codec.check(picos >= 0
                && picos < PICOSECONDS_PER_DAY
                && picos % Decimals.longTenToNth(MAX_PRECISION - precision) == 0);
        return picos;
    }

    /** Equal at any precision: the picoseconds are left out when they are zero. */
    private static void writeInstant(long whole, int picos, SliceOutput out) {
        out.writeLong(whole);
        if (picos != 0) {
            out.writeInt(picos);
        }
    }

    /** Reads the picoseconds after a whole number of units, which have so many in a second. */
    private static int readPicos(Slice bytes, long unitsPerSecond, int precision) {
        int picos = bytes.length() > Long.BYTES ? bytes.getInt(Long.BYTES) : 0;
        long picosPerUnit = Timestamps.PICOSECONDS_PER_SECOND / unitsPerSecond;
        checkTime(Math.floorMod(bytes.getLong(0), unitsPerSecond) * picosPerUnit + picos, precision);
        return picos;
    }

    private record Timestamp(TimestampType type) implements Codec {
        @Override
        public ValueType valueType() {
            return new ValueType(TypeNames.of(type), false);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            if (type.isShort()) {
                out.writeLong(type.getLong(block, index));
            } else {
                LongTimestamp time = (LongTimestamp) type.getObject(block, index);
                writeInstant(time.getEpochMicros(), time.getPicosOfMicro(), out);
            }
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            int picos = readPicos(bytes, Timestamps.MICROSECONDS_PER_SECOND, type.getPrecision());
            if (type.isShort()) {
                type.writeLong(out, bytes.getLong(0));
            } else {
                type.writeObject(out, new LongTimestamp(bytes.getLong(0), picos));
            }
        }
    }

    private record ZonedTimestamp(TimestampWithTimeZoneType type) implements Codec {
        @Override
        public ValueType valueType() {
            return new ValueType(TypeNames.of(type), false);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            if (type.isShort()) {
                out.writeLong(DateTimeEncoding.unpackMillisUtc(type.getLong(block, index)));
            } else {
                LongTimestampWithTimeZone time = (LongTimestampWithTimeZone) type.getObject(block, index);
                writeInstant(time.getEpochMillis(), time.getPicosOfMilli(), out);
            }
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            int picos = readPicos(bytes, Timestamps.MILLISECONDS_PER_SECOND, type.getPrecision());
            if (type.isShort()) {
                type.writeLong(out, DateTimeEncoding.packDateTimeWithZone(bytes.getLong(0), TimeZoneKey.UTC_KEY));
            } else {
                type.writeObject(
                        out,
                        LongTimestampWithTimeZone.fromEpochMillisAndFraction(
                                bytes.getLong(0), picos, TimeZoneKey.UTC_KEY));
            }
        }
    }

    /** Equal at any precision. An unscaled value that fits a word is zigzagged, so that it is a short value. */
    private record Decimal(DecimalType type) implements Codec {
        @Override
        public ValueType valueType() {
            return new ValueType("decimal(*," + type.getScale() + ")", false);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            Int128 value =
                    type.isShort() ? Int128.valueOf(type.getLong(block, index)) : (Int128) type.getObject(block, index);
            long low = value.getLow();
            if (value.getHigh() == low >> 63) {
                out.writeLong((low << 1) ^ (low >> 63));
            } else {
                out.writeLong(low);
                out.writeLong(value.getHigh());
            }
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            long low = bytes.getLong(0);
            Int128 value = bytes.length() == Long.BYTES
                    ? Int128.valueOf((low >>> 1) ^ -(low & 1))
                    : Int128.valueOf(bytes.getLong(Long.BYTES), low);
            Codec.check(!Decimals.overflows(value, type.getPrecision()));
            if (type.isShort()) {
                type.writeLong(out, value.toLongExact());
            } else {
                type.writeObject(out, value);
            }
        }
    }

    /** Strings, binary, JSON, UUID, IP address and number: Trino keeps each in one form and compares its bytes. */
    record Bytes(Type type) implements Codec {
        @Override
        public ValueType valueType() {
            return new ValueType(TypeNames.of(type), false);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            out.writeBytes(
                    block.getUnderlyingValueBlock() instanceof VariableWidthBlock values
                            ? values.getSlice(block.getUnderlyingValuePosition(index))
                            : type.getSlice(block, index));
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            if (type instanceof VarcharType varchar) {
                Codec.check(varchar.isUnbounded() || SliceUtf8.countCodePoints(bytes) <= varchar.getBoundedLength());
            } else if (type instanceof CharType chars) {
                Codec.check(SliceUtf8.countCodePoints(bytes) <= chars.getLength());
            }
            if (out instanceof VariableWidthBlockBuilder values) {
                values.writeEntry(bytes);
            } else {
                type.writeSlice(out, bytes);
            }
        }
    }
}
