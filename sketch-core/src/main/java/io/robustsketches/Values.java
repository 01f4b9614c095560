package io.robustsketches;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import java.nio.ByteBuffer;
import java.util.function.Function;

/**
 * The SQL type of a sketch's values, and the Java type that stands for it. Sketches of other SQL types can be read and
 * merged, but not added to or listed.
 *
 * <pre>{@code
 * SequencedMap<Long, Long> heavyCustomers = sketch.heavyHitters(Values.BIGINT);
 * }</pre>
 *
 * @param <T> the Java type
 */
public final class Values<T> {
    /** SQL's {@code bigint}, {@code integer}, {@code smallint} and {@code tinyint}. */
    public static final Values<Long> BIGINT = new Values<>(ValueType.BIGINT, Words::toBytes, Words::fromBytes);

    /** SQL's {@code varchar}, of any length. */
    public static final Values<String> VARCHAR =
            new Values<>(ValueType.VARCHAR, text -> text.getBytes(UTF_8), bytes -> new String(bytes, UTF_8));

    /** SQL's {@code varbinary}: a buffer's remaining bytes. */
    public static final Values<ByteBuffer> VARBINARY =
            new Values<>(ValueType.VARBINARY, Values::remaining, bytes -> ByteBuffer.wrap(bytes.clone()));

    final ValueType type;
    final Function<T, byte[]> encoder;
    final Function<byte[], T> decoder;

    private Values(ValueType type, Function<T, byte[]> encoder, Function<byte[], T> decoder) {
        this.type = type;
        this.encoder = encoder;
        this.decoder = decoder;
    }

    private static byte[] remaining(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return bytes;
    }
}
