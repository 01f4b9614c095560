package io.robustsketches.internal.format;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.hash.Words;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.CRC32C;

/** The magic number, version and checksum around every stored sketch and monitor. */
public final class Envelope {
    /** The newest of any kind. Each kind is written in the oldest version that can hold it. */
    static final int LATEST_VERSION = 3;

    private static final byte[] MAGIC = {(byte) 0xd1, 'R', 'S', 'K'};

    private Envelope() {}

    public static byte[] seal(int version, Supplier<String> advice, Consumer<ByteWriter> content) {
        ByteWriter out = new ByteWriter(Limits.STORED_BYTES, advice, version);
        for (byte value : MAGIC) {
            out.writeByte(value);
        }
        out.writeByte(version);
        content.accept(out);
        return out.seal();
    }

    public static ByteReader open(Bytes stored) {
        byte[] bytes = stored.array();
        int first = stored.offset();
        if (stored.length() <= MAGIC.length
                || !Arrays.equals(bytes, first, first + MAGIC.length, MAGIC, 0, MAGIC.length)) {
            throw new SketchException("These bytes are not a robust-sketches sketch: the magic number is missing. "
                    + "Pass the result of a function such as fp_sketch");
        }
        int version = version(stored);
        checkVersion(version, LATEST_VERSION);
        int start = first + MAGIC.length + 1;
        int end = stored.end() - Integer.BYTES;
        if (version == 0
                || end < start
                || checksum(bytes, first, end - first) != (int) Words.getPartial(bytes, end, Integer.BYTES)) {
            throw ByteReader.damaged("its checksum does not match, so it was cut, extended or altered");
        }
        return new ByteReader(bytes, start, end, version);
    }

    /** The version of bytes that have been opened. */
    public static int version(Bytes stored) {
        return stored.array()[stored.offset() + MAGIC.length] & 0xff;
    }

    public static void checkVersion(int version, int latest) {
        if (version > latest) {
            throw new SketchException("The sketch has format version " + version + ", and this release reads up to "
                    + latest + ": upgrade the plugin or library");
        }
    }

    static int checksum(byte[] bytes, int offset, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, offset, length);
        return (int) crc.getValue();
    }
}
