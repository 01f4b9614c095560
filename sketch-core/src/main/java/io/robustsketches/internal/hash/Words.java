package io.robustsketches.internal.hash;

import io.robustsketches.SketchException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Little-endian 64-bit words in byte arrays. */
public final class Words {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Words() {}

    public static long get(byte[] bytes, int offset) {
        return (long) WORD.get(bytes, offset);
    }

    public static void set(byte[] bytes, int offset, long word) {
        WORD.set(bytes, offset, word);
    }

    /** Reads fewer than eight bytes, and fills up with zeros. */
    public static long getPartial(byte[] bytes, int offset, int length) {
        if (offset + Long.BYTES <= bytes.length) {
            return get(bytes, offset) & ((1L << (Byte.SIZE * length)) - 1);
        }
        long word = 0;
        for (int index = 0; index < length; index++) {
            word |= (bytes[offset + index] & 0xffL) << (Byte.SIZE * index);
        }
        return word;
    }

    /** The word that a stored value claims to be. */
    public static long fromBytes(byte[] bytes) {
        if (bytes.length != Long.BYTES) {
            throw new SketchException("The sketch is damaged: a value has the wrong length");
        }
        return get(bytes, 0);
    }

    public static byte[] toBytes(long word) {
        byte[] bytes = new byte[Long.BYTES];
        set(bytes, 0, word);
        return bytes;
    }
}
