package io.robustsketches.internal.format;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.hash.Words;
import java.util.Arrays;

/** Reads what {@link ByteWriter} wrote, and trusts none of it. */
public final class ByteReader {
    private final byte[] bytes;
    private final int end;
    private final int version;
    private int offset;

    /** Receives packed counters. */
    @FunctionalInterface
    public interface Counters {
        void set(int index, long counter);
    }

    /** Reads what this release wrote without an envelope. */
    public ByteReader(byte[] bytes, int offset, int end) {
        this(bytes, offset, end, Envelope.LATEST_VERSION);
    }

    ByteReader(byte[] bytes, int offset, int end, int version) {
        this.bytes = bytes;
        this.offset = offset;
        this.end = end;
        this.version = version;
    }

    /** The index in the array of the next byte to read. */
    public int position() {
        return offset;
    }

    /** Goes back to an earlier {@link #position}. */
    public void seek(int position) {
        offset = position;
    }

    public boolean isAtEnd() {
        return offset == end;
    }

    public int version() {
        return version;
    }

    public static SketchException damaged(String problem) {
        return new SketchException("The sketch is damaged: " + problem + ". Build it again from its rows");
    }

    public void check(boolean condition, String problem) {
        if (!condition) {
            throw damaged(problem);
        }
    }

    public int readByte() {
        require(1);
        return bytes[offset++] & 0xff;
    }

    public boolean readBoolean() {
        int value = readByte();
        check(value <= 1, "a flag is neither 0 nor 1");
        return value == 1;
    }

    public long readLong() {
        require(Long.BYTES);
        offset += Long.BYTES;
        return Words.get(bytes, offset - Long.BYTES);
    }

    public double readDouble() {
        double value = Double.longBitsToDouble(readLong());
        check(Double.isFinite(value), "a number is not finite");
        return value;
    }

    public long readUnsigned() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = readByte();
            value |= (next & 0x7fL) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw damaged("a number is too long");
    }

    public long readAtMost(long max) {
        long value = readUnsigned();
        check(value >= 0 && value <= max, "a number is out of range");
        return value;
    }

    public long readSigned() {
        return unzigzag(readUnsigned());
    }

    /** Reads the length of a list, which must be short enough for the bytes that are left. */
    public int readLength(int minBytesEach) {
        int length = (int) readAtMost(Limits.STORED_BYTES);
        require((long) length * minBytesEach);
        return length;
    }

    public byte[] readBytes() {
        int length = readLength(1);
        WorkingMemory.reserve(length);
        offset += length;
        return Arrays.copyOfRange(bytes, offset - length, offset);
    }

    public void readLongs(long[] values, int count) {
        require((long) count * Long.BYTES);
        for (int index = 0; index < count; index++) {
            values[index] = Words.get(bytes, offset + Long.BYTES * index);
        }
        offset += count * Long.BYTES;
    }

    /** Reads fingerprints with their counts. Returns the counts' sum, or -1 unless all are positive and in rising order. */
    public long readSortedCounts(long[] fingerprints, long[] counts, int size) {
        long sum = readSmallCounts(fingerprints, counts, size);
        return sum >= 0 ? sum : readAnyCounts(fingerprints, counts, size);
    }

    /** Counts below 64 take one byte, so each entry's place is known beforehand. Reads nothing if it returns -1. */
    private long readSmallCounts(long[] fingerprints, long[] counts, int size) {
        int entryBytes = Long.BYTES + 1;
        require((long) size * entryBytes);
        long sum = 0;
        long previous = Long.MIN_VALUE;
        for (int entry = 0; entry < size; entry++) {
            long fingerprint = Words.get(bytes, offset + entry * entryBytes);
            int zigzag = bytes[offset + entry * entryBytes + Long.BYTES];
            if (zigzag <= 0 || (zigzag & 1) != 0 || fingerprint <= previous) {
                return -1;
            }
            fingerprints[entry] = fingerprint;
            counts[entry] = zigzag >> 1;
            sum += zigzag >> 1;
            previous = fingerprint;
        }
        offset += size * entryBytes;
        return sum;
    }

    private long readAnyCounts(long[] fingerprints, long[] counts, int size) {
        long sum = 0;
        long previous = Long.MIN_VALUE;
        int next = offset;
        for (int entry = 0; entry < size; entry++) {
            if (end - next <= Long.BYTES) {
                return -1;
            }
            long fingerprint = Words.get(bytes, next);
            long zigzag = bytes[next + Long.BYTES];
            next += Long.BYTES + 1;
            if (zigzag < 0) {
                offset = next - 1;
                zigzag = readUnsigned();
                next = offset;
            }
            sum += zigzag >>> 1;
            if (zigzag == 0 || (zigzag & 1) != 0 || sum < 0 || fingerprint <= previous) {
                return -1;
            }
            fingerprints[entry] = fingerprint;
            counts[entry] = zigzag >>> 1;
            previous = fingerprint;
        }
        offset = next;
        return sum;
    }

    /** Skips these bytes if they come next, and returns whether they did. */
    public boolean skip(byte[] expected) {
        boolean matches = expected.length <= end - offset
                && Arrays.equals(bytes, offset, offset + expected.length, expected, 0, expected.length);
        offset += matches ? expected.length : 0;
        return matches;
    }

    /** Reads numbers of which only the low bytes were written. */
    public long[] readLongs(int count, int bytesEach) {
        require((long) count * bytesEach);
        WorkingMemory.reserve((long) Long.BYTES * count);
        long[] values = new long[count];
        Arrays.setAll(values, index -> bitsAt(index * bytesEach * Byte.SIZE, bytesEach * Byte.SIZE));
        offset += count * bytesEach;
        return values;
    }

    /** Call before allocating room for packed counters, so that a few bytes cannot claim a large array. */
    public void requirePacked(long count) {
        require(count / ByteWriter.GROUP);
    }

    public void readPacked(long[] counters) {
        for (int start = 0; start < counters.length; start += ByteWriter.GROUP) {
            readGroup(counters, start, Math.min(ByteWriter.GROUP, counters.length - start));
        }
    }

    public void readPacked(int count, Counters counters) {
        long[] group = new long[ByteWriter.GROUP];
        for (int start = 0; start < count; start += group.length) {
            int members = Math.min(group.length, count - start);
            readGroup(group, 0, members);
            for (int member = 0; member < members; member++) {
                counters.set(start + member, group[member]);
            }
        }
    }

    private void readGroup(long[] counters, int start, int members) {
        int width = readByte();
        check(width <= Long.SIZE, "a counter is too wide");
        int length = ByteWriter.GROUP * width / Byte.SIZE;
        require(length);
        if (width <= Long.SIZE - Byte.SIZE && offset + length + Long.BYTES <= bytes.length) {
            long mask = (1L << width) - 1;
            for (int member = 0, bit = 0; member < members; member++, bit += width) {
                counters[start + member] = unzigzag((Words.get(bytes, offset + (bit >>> 3)) >>> (bit & 7)) & mask);
            }
        } else {
            for (int member = 0; member < members; member++) {
                counters[start + member] = width == 0 ? 0 : unzigzag(bitsAt(member * width, width));
            }
        }
        offset += length;
    }

    /** Reads packed counters faster, and returns their largest bit width. They are only right if that is below 32. */
    public int readPackedInts(int[] counters) {
        int widest = 0;
        for (int start = 0; start < counters.length; start += ByteWriter.GROUP) {
            int width = readByte();
            widest = Math.max(widest, width);
            if (width >= Integer.SIZE) {
                break;
            }
            int length = ByteWriter.GROUP * width / Byte.SIZE;
            require(length);
            if (start + ByteWriter.GROUP <= counters.length && offset + length + Long.BYTES <= bytes.length) {
                unpackGroup(counters, start, width);
            } else {
                for (int member = 0; member < Math.min(ByteWriter.GROUP, counters.length - start); member++) {
                    counters[start + member] = width == 0 ? 0 : (int) unzigzag(bitsAt(member * width, width));
                }
            }
            offset += length;
        }
        return widest;
    }

    private void unpackGroup(int[] counters, int start, int width) {
        int mask = (1 << width) - 1;
        for (int member = 0, bit = 0; member < ByteWriter.GROUP; member++, bit += width) {
            int zigzag = (int) (Words.get(bytes, offset + (bit >>> 3)) >>> (bit & 7)) & mask;
            counters[start + member] = (zigzag >>> 1) ^ -(zigzag & 1);
        }
    }

    private long bitsAt(int bit, int width) {
        int start = offset + bit / Byte.SIZE;
        int shift = bit % Byte.SIZE;
        int available = bytes.length - start;
        long word = available >= Long.BYTES ? Words.get(bytes, start) : Words.getPartial(bytes, start, available);
        long value = word >>> shift;
        if (shift + width > Long.SIZE) {
            value |= (bytes[start + Long.BYTES] & 0xffL) << (Long.SIZE - shift);
        }
        return value & (-1L >>> (Long.SIZE - width));
    }

    public void expectEnd() {
        check(isAtEnd(), "bytes follow its end");
    }

    static long unzigzag(long value) {
        return (value >>> 1) ^ -(value & 1);
    }

    private void require(long length) {
        check(length <= end - offset, "it ends too early");
    }
}
