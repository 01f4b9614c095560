package io.robustsketches.internal.format;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Words;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.function.Supplier;

/** Writes the primitives of {@code docs/format.md}. */
public final class ByteWriter {
    /** Counters are packed in groups of this many, each at the bit width of its largest. */
    static final int GROUP = 16;

    private static final int KEPT_BYTES = 1 << 18;

    private final Supplier<String> advice;
    private final int limit;
    private final int version;
    private byte[] bytes = new byte[80];
    private int size;

    /** The advice ends the error for output that outgrows the limit. */
    public ByteWriter(int limit, Supplier<String> advice) {
        this(limit, advice, Envelope.LATEST_VERSION);
    }

    ByteWriter(int limit, Supplier<String> advice, int version) {
        this.version = version;
        this.limit = limit;
        this.advice = advice;
    }

    /** For bytes that are never stored. */
    public static ByteWriter unlimited() {
        return new ByteWriter(Integer.MAX_VALUE - Long.BYTES, () -> "summarize fewer rows at once");
    }

    public int version() {
        return version;
    }

    public int size() {
        return size;
    }

    /** The first {@link #size} bytes are what was written. */
    public byte[] buffer() {
        return bytes;
    }

    /** Starts again, and keeps the buffer unless it is large. */
    public void reset() {
        size = 0;
        bytes = bytes.length > KEPT_BYTES ? new byte[KEPT_BYTES] : bytes;
    }

    public void truncate(int length) {
        size = length;
    }

    public void writeByte(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
    }

    public void writeBoolean(boolean value) {
        writeByte(value ? 1 : 0);
    }

    public void writeLong(long value) {
        writeLowBytes(value, Long.BYTES);
    }

    public void writeLowBytes(long value, int length) {
        reserve(Long.BYTES);
        Words.set(bytes, size, value);
        size += length;
    }

    public void writeLongs(long[] values, int from, int to) {
        reserve(Long.BYTES * (to - from));
        for (int index = from; index < to; index++) {
            Words.set(bytes, size + Long.BYTES * (index - from), values[index]);
        }
        size += Long.BYTES * (to - from);
    }

    public void writeDouble(double value) {
        writeLong(Double.doubleToLongBits(value));
    }

    public void writeUnsigned(long value) {
        reserve(10);
        while ((value & ~0x7fL) != 0) {
            bytes[size++] = (byte) (value | 0x80);
            value >>>= 7;
        }
        bytes[size++] = (byte) value;
    }

    public void writeSigned(long value) {
        writeUnsigned(zigzag(value));
    }

    public void writeBytes(byte[] value) {
        writeUnsigned(value.length);
        writeRaw(value);
    }

    public void writeRaw(byte[] value) {
        reserve(value.length);
        System.arraycopy(value, 0, bytes, size, value.length);
        size += value.length;
    }

    /** The same bytes as from a function of the index, whose calls the JIT cannot inline for so many callers. */
    public void writePacked(long[] counters) {
        long[] group = new long[GROUP];
        for (int start = 0; start < counters.length; start += GROUP) {
            long union = 0;
            for (int index = 0; index < GROUP; index++) {
                group[index] = start + index < counters.length ? zigzag(counters[start + index]) : 0;
                union |= group[index];
            }
            writeGroup(group, Long.SIZE - Long.numberOfLeadingZeros(union));
        }
    }

    public void writePacked(int count, IntToLongFunction counters) {
        long[] group = new long[GROUP];
        for (int start = 0; start < count; start += GROUP) {
            writeGroup(group, fillGroup(group, start, count, counters));
        }
    }

    /** What {@link #writePacked} would write. */
    public static long packedBytes(int count, IntToLongFunction counters) {
        long[] group = new long[GROUP];
        long total = 0;
        for (int start = 0; start < count; start += GROUP) {
            total += 1 + fillGroup(group, start, count, counters) * GROUP / Byte.SIZE;
        }
        return total;
    }

    /** Returns the group's bit width. */
    private static int fillGroup(long[] group, int start, int count, IntToLongFunction counters) {
        long union = 0;
        for (int index = 0; index < GROUP; index++) {
            group[index] = start + index < count ? zigzag(counters.applyAsLong(start + index)) : 0;
            union |= group[index];
        }
        return Long.SIZE - Long.numberOfLeadingZeros(union);
    }

    private void writeGroup(long[] group, int width) {
        reserve(1 + GROUP * Long.BYTES + Long.BYTES);
        bytes[size++] = (byte) width;
        byte[] target = bytes;
        int next = size;
        long word = 0;
        int filled = 0;
        for (long value : group) {
            word |= value << filled;
            Words.set(target, next, word);
            int before = filled;
            filled += width;
            if (filled >= Long.SIZE) {
                word = before == 0 ? 0 : value >>> (Long.SIZE - before);
            } else {
                word >>>= filled & -Byte.SIZE;
            }
            next += filled >>> 3;
            filled &= Byte.SIZE - 1;
        }
        size = next;
    }

    /** Appends the checksum of everything written, and returns the whole. */
    byte[] seal() {
        int checksum = Envelope.checksum(bytes, 0, size);
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
            writeByte(checksum >>> shift);
        }
        WorkingMemory.reserve(size);
        WorkingMemory.release(bytes.length);
        return Arrays.copyOf(bytes, size);
    }

    static long zigzag(long value) {
        return (value << 1) ^ (value >> 63);
    }

    private void reserve(int length) {
        long needed = (long) size + length;
        if (needed > bytes.length) {
            if (needed > limit) {
                throw Limits.tooLargeToStore(advice.get());
            }
            int capacity = (int) Math.min(limit, Math.max(needed, 2L * bytes.length));
            WorkingMemory.reserve(capacity);
            WorkingMemory.release(bytes.length);
            bytes = Arrays.copyOf(bytes, capacity);
        }
    }
}
