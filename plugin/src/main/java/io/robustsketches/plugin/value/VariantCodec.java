package io.robustsketches.plugin.value;

import io.airlift.slice.Slice;
import io.airlift.slice.SliceInput;
import io.airlift.slice.SliceOutput;
import io.airlift.slice.Slices;
import io.robustsketches.internal.rows.ValueType;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.Type;
import io.trino.spi.variant.Variant;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * A variant, as a letter for its class and then its content. Trino compares numbers by value whatever their width,
 * timestamps whatever their unit, and objects whatever the order of their fields.
 */
record VariantCodec(Type type) implements Codec {
    private static final int MAX_DECIMAL_DIGITS = 38;

    @Override
    public ValueType valueType() {
        return new ValueType(TypeNames.of(type), false);
    }

    @Override
    public void encode(Block block, int index, SliceOutput out) {
        write((Variant) type.getObject(block, index), out);
    }

    @Override
    public void decode(Slice bytes, BlockBuilder out) {
        type.writeObject(out, read(bytes.getInput()));
    }

    private static void write(Variant variant, SliceOutput out) {
        switch (variant.basicType()) {
            case SHORT_STRING -> writeSlice('s', variant.getString(), out);
            case ARRAY -> {
                out.appendByte('a').appendInt(variant.getArrayLength());
                variant.arrayElements().forEachOrdered(element -> write(element, out));
            }
            case OBJECT -> {
                out.appendByte('o').appendInt(variant.getObjectFieldCount());
                variant.objectFieldNames().sorted().forEachOrdered(name -> {
                    writeSlice('s', name, out);
                    write(variant.getObjectField(name).orElseThrow(), out);
                });
            }
            case PRIMITIVE -> writePrimitive(variant, out);
        }
    }

    private static void writePrimitive(Variant variant, SliceOutput out) {
        switch (variant.primitiveType()) {
            case NULL -> out.writeByte('n');
            case BOOLEAN_TRUE -> out.writeByte('t');
            case BOOLEAN_FALSE -> out.writeByte('f');
            case INT8 -> writeNumber(BigDecimal.valueOf(variant.getByte()), out);
            case INT16 -> writeNumber(BigDecimal.valueOf(variant.getShort()), out);
            case INT32 -> writeNumber(BigDecimal.valueOf(variant.getInt()), out);
            case INT64 -> writeNumber(BigDecimal.valueOf(variant.getLong()), out);
            case DECIMAL4, DECIMAL8, DECIMAL16 -> writeNumber(variant.getDecimal(), out);
            case FLOAT -> writeFloating(variant.getFloat(), out);
            case DOUBLE -> writeFloating(variant.getDouble(), out);
            case DATE -> out.appendByte('d').writeInt(variant.getDate());
            case TIME_NTZ_MICROS -> out.appendByte('h').writeLong(variant.getTimeMicros());
            case TIMESTAMP_UTC_MICROS -> writeTimestamp('z', variant.getTimestampMicros(), 0, out);
            case TIMESTAMP_NTZ_MICROS -> writeTimestamp('l', variant.getTimestampMicros(), 0, out);
            case TIMESTAMP_UTC_NANOS -> writeNanos('z', variant.getTimestampNanos(), out);
            case TIMESTAMP_NTZ_NANOS -> writeNanos('l', variant.getTimestampNanos(), out);
            case STRING -> writeSlice('s', variant.getString(), out);
            case BINARY -> writeSlice('b', variant.getBinary(), out);
            case UUID -> writeSlice('u', variant.getUuidSlice(), out);
        }
    }

    private static void writeFloating(double value, SliceOutput out) {
        if (Double.isFinite(value)) {
            writeNumber(new BigDecimal(value), out);
        } else {
            out.appendByte('i').writeLong(Double.doubleToLongBits(value));
        }
    }

    private static void writeNumber(BigDecimal value, SliceOutput out) {
        BigDecimal normal = value.stripTrailingZeros();
        writeSlice('#', Slices.wrappedBuffer(normal.unscaledValue().toByteArray()), out);
        out.writeInt(normal.scale());
    }

    private static void writeNanos(char letter, long nanos, SliceOutput out) {
        writeTimestamp(letter, Math.floorDiv(nanos, 1000), Math.floorMod(nanos, 1000), out);
    }

    private static void writeTimestamp(char letter, long micros, int nanos, SliceOutput out) {
        out.appendByte(letter).appendLong(micros).writeInt(nanos);
    }

    private static void writeSlice(char letter, Slice bytes, SliceOutput out) {
        out.appendByte(letter).appendInt(bytes.length()).writeBytes(bytes);
    }

    private static Variant read(SliceInput in) {
        int letter = in.readUnsignedByte();
        return switch (letter) {
            case 'n' -> Variant.NULL_VALUE;
            case 't', 'f' -> Variant.ofBoolean(letter == 't');
            case '#' -> readNumber(in);
            case 'i' -> Variant.ofDouble(in.readDouble());
            case 'd' -> Variant.ofDate(in.readInt());
            case 'h' -> Variant.ofTimeMicrosNtz(in.readLong());
            case 'z', 'l' -> readTimestamp(letter == 'z', in.readLong(), in.readInt());
            case 's' -> Variant.ofString(in.readSlice(in.readInt()));
            case 'b' -> Variant.ofBinary(in.readSlice(in.readInt()));
            case 'u' -> Variant.ofUuid(in.readSlice(in.readInt()));
            case 'a' ->
                Variant.ofArray(
                        Stream.generate(() -> read(in)).limit(in.readInt()).toList());
            case 'o' -> readObject(in);
            default -> throw new IllegalArgumentException("Unknown class of variant");
        };
    }

    private static Variant readNumber(SliceInput in) {
        BigDecimal value =
                new BigDecimal(new BigInteger(in.readSlice(in.readInt()).getBytes()), in.readInt());
        long wholeDigits = Math.max(0, (long) value.precision() - value.scale());
        return wholeDigits + Math.max(0, value.scale()) <= MAX_DECIMAL_DIGITS
                ? Variant.ofDecimal(value.setScale(Math.max(0, value.scale()), RoundingMode.UNNECESSARY))
                : Variant.ofDouble(value.doubleValue());
    }

    private static Variant readTimestamp(boolean zoned, long micros, int nanos) {
        if (nanos == 0) {
            return zoned ? Variant.ofTimestampMicrosUtc(micros) : Variant.ofTimestampMicrosNtz(micros);
        }
        long allNanos = micros * 1000 + nanos;
        return zoned ? Variant.ofTimestampNanosUtc(allNanos) : Variant.ofTimestampNanosNtz(allNanos);
    }

    private static Variant readObject(SliceInput in) {
        Map<Slice, Variant> fields = new HashMap<>();
        for (int left = in.readInt(); left > 0; left--) {
            fields.put(read(in).getString(), read(in));
        }
        return Variant.ofObject(fields);
    }
}
