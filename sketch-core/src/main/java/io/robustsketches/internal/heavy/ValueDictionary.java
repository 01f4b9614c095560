package io.robustsketches.internal.heavy;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.RowBatch;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.stream.Stream;

/** The bytes of values by fingerprint, with an account of their memory. */
public final class ValueDictionary {
    /** Stands for a value that its fingerprint decrypts to. A long value is never empty. */
    public static final byte[] SHORT = {};

    /** What a value takes in the map on average, at 12 bytes a slot. */
    private static final int SLOTS_BYTES = 24;

    private final Long2ObjectOpenHashMap<byte[]> values;
    private final int expected;
    private long valueBytes;

    /** Receives each fingerprint and its value's bytes. */
    @FunctionalInterface
    public interface Visitor {
        void visit(long fingerprint, byte[] bytes);
    }

    public ValueDictionary() {
        this(1);
    }

    ValueDictionary(int expected) {
        this.values = new Long2ObjectOpenHashMap<>(expected);
        this.expected = expected;
    }

    /** Whether the value is here, and is too long to be decrypted from its fingerprint. */
    public boolean isLong(long fingerprint) {
        return valueBytes > 0 && get(fingerprint).length > 0;
    }

    long[] fingerprints() {
        return values.keySet().toLongArray();
    }

    public boolean contains(long fingerprint) {
        return values.containsKey(fingerprint);
    }

    public byte[] get(long fingerprint) {
        return values.getOrDefault(fingerprint, SHORT);
    }

    public void put(long fingerprint, byte[] bytes) {
        if (values.putIfAbsent(fingerprint, bytes) == null) {
            long added = bytes.length == 0 ? 0 : 16 + (bytes.length + 7L) / 8 * 8;
            long before = valueBytes + SLOTS_BYTES * (values.size() - 1L);
            WorkingMemory.reserveGrowth(before, before + added + SLOTS_BYTES);
            valueBytes += added;
        }
    }

    public void putLongValues(RowBatch rows, int from, int to) {
        for (int row = from; row < to && rows.anyLong(); row++) {
            if (rows.isLong(row) && !contains(rows.fingerprints()[row])) {
                put(rows.fingerprints()[row], rows.valueBytes(row));
            }
        }
    }

    public void putAll(ValueDictionary others) {
        others.values.long2ObjectEntrySet().fastForEach(entry -> put(entry.getLongKey(), entry.getValue()));
    }

    public static ValueDictionary union(ValueDictionary... parts) {
        ValueDictionary union = new ValueDictionary(
                Stream.of(parts).mapToInt(ValueDictionary::size).sum());
        Stream.of(parts).forEach(union::putAll);
        return union;
    }

    public int size() {
        return values.size();
    }

    public void forEach(Visitor visitor) {
        long[] fingerprints = fingerprints();
        Arrays.sort(fingerprints);
        for (long fingerprint : fingerprints) {
            visitor.visit(fingerprint, get(fingerprint));
        }
    }

    public long heapBytes() {
        return 144
                + 12L * HashCommon.arraySize(Math.max(expected, values.size()), Hash.DEFAULT_LOAD_FACTOR)
                + valueBytes;
    }

    public void write(ByteWriter out) {
        out.writeUnsigned(size());
        forEach((fingerprint, bytes) -> {
            out.writeLong(fingerprint);
            out.writeBytes(bytes);
        });
    }

    public static ValueDictionary read(ByteReader in) {
        ValueDictionary dictionary = new ValueDictionary();
        for (int left = in.readLength(Long.BYTES + 1); left > 0; left--) {
            long fingerprint = in.readLong();
            byte[] bytes = in.readBytes();
            dictionary.put(fingerprint, bytes.length == 0 ? SHORT : bytes);
        }
        return dictionary;
    }
}
