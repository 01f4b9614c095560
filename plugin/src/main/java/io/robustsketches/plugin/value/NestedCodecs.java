package io.robustsketches.plugin.value;

import io.airlift.slice.DynamicSliceOutput;
import io.airlift.slice.Slice;
import io.airlift.slice.SliceInput;
import io.airlift.slice.SliceOutput;
import io.robustsketches.internal.rows.ValueType;
import io.trino.spi.block.ArrayBlockBuilder;
import io.trino.spi.block.Block;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.MapBlockBuilder;
import io.trino.spi.block.RowBlockBuilder;
import io.trino.spi.block.SqlMap;
import io.trino.spi.block.SqlRow;
import io.trino.spi.type.ArrayType;
import io.trino.spi.type.MapType;
import io.trino.spi.type.RowType;
import io.trino.spi.type.Type;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Arrays, rows and maps, as their parts in order. A part is its length and its bytes, or the length -1 for NULL. */
final class NestedCodecs {
    private static final int NULL_LENGTH = -1;

    private NestedCodecs() {}

    static Optional<Codec> of(Type type) {
        if (type instanceof ArrayType array) {
            return Optional.of(new ArrayCodec(array, Codec.of(array.getElementType())));
        }
        if (type instanceof MapType map) {
            return Optional.of(new MapCodec(map, Codec.of(map.getKeyType()), Codec.of(map.getValueType())));
        }
        if (type instanceof RowType row) {
            return Optional.of(new RowCodec(
                    row,
                    row.getFields().stream()
                            .map(field -> Codec.of(field.getType()))
                            .toList()));
        }
        return Optional.empty();
    }

    private static ValueType name(String base, List<Codec> parts) {
        return new ValueType(
                parts.stream().map(part -> part.valueType().name()).collect(Collectors.joining(",", base + "(", ")")),
                false);
    }

    private static void encodePart(Codec codec, Block block, int index, SliceOutput out) {
        out.writeInt(NULL_LENGTH);
        if (!block.isNull(index)) {
            int start = out.size();
            codec.encode(block, index, out);
            out.getUnderlyingSlice().setInt(start - Integer.BYTES, out.size() - start);
        }
    }

    private static void decodePart(Codec codec, SliceInput in, BlockBuilder out) {
        int length = in.readInt();
        if (length == NULL_LENGTH) {
            out.appendNull();
        } else {
            codec.decode(in.readSlice(length), out);
        }
    }

    private record ArrayCodec(ArrayType type, Codec element) implements Codec {
        @Override
        public ValueType valueType() {
            return name("array", List.of(element));
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            Block elements = type.getObject(block, index);
            for (int position = 0; position < elements.getPositionCount(); position++) {
                encodePart(element, elements, position, out);
            }
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            SliceInput in = bytes.getInput();
            ((ArrayBlockBuilder) out).buildEntry(elements -> {
                while (in.isReadable()) {
                    decodePart(element, in, elements);
                }
            });
        }
    }

    private record RowCodec(RowType type, List<Codec> fields) implements Codec {
        @Override
        public ValueType valueType() {
            return name("row", fields);
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            SqlRow row = type.getObject(block, index);
            for (int field = 0; field < fields.size(); field++) {
                encodePart(fields.get(field), row.getRawFieldBlock(field), row.getRawIndex(), out);
            }
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            SliceInput in = bytes.getInput();
            ((RowBlockBuilder) out).buildEntry(builders -> {
                for (int field = 0; field < fields.size(); field++) {
                    decodePart(fields.get(field), in, builders.get(field));
                }
            });
        }
    }

    /** Maps are equal in any order, so their entries are sorted by their bytes. */
    private record MapCodec(MapType type, Codec key, Codec value) implements Codec {
        @Override
        public ValueType valueType() {
            return name("map", List.of(key, value));
        }

        @Override
        public void encode(Block block, int index, SliceOutput out) {
            SqlMap map = type.getObject(block, index);
            IntStream.range(map.getRawOffset(), map.getRawOffset() + map.getSize())
                    .mapToObj(position -> {
                        SliceOutput entry = new DynamicSliceOutput(32);
                        encodePart(key, map.getRawKeyBlock(), position, entry);
                        encodePart(value, map.getRawValueBlock(), position, entry);
                        return entry.slice();
                    })
                    .sorted()
                    .forEachOrdered(out::writeBytes);
        }

        @Override
        public void decode(Slice bytes, BlockBuilder out) {
            SliceInput in = bytes.getInput();
            ((MapBlockBuilder) out).buildEntry((keys, values) -> {
                while (in.isReadable()) {
                    decodePart(key, in, keys);
                    decodePart(value, in, values);
                }
            });
        }
    }
}
