package io.robustsketches.internal.heavy;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.ShortValues;
import io.robustsketches.internal.rows.ValueType;
import it.unimi.dsi.fastutil.Hash;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;

/** The bytes of values by fingerprint, with an account of their memory. */
public final class ValueDictionary {
    /** Stands for a value that its fingerprint decrypts to. A long value is never empty. */
    public static final byte[] SHORT = {};

    private final Long2ObjectOpenHashMap<byte[]> values;
    private final int expected;
    private long valueBytes;

    /** Receives each fingerprint and its name. */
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

    /** Whether the value has a name, and is too long to do without. */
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
        if (values.putIfAbsent(fingerprint, bytes) == null && bytes.length > 0) {
            valueBytes += 16 + (bytes.length + 7L) / 8 * 8;
        }
    }

    public void putAll(ValueDictionary others) {
        others.values.long2ObjectEntrySet().fastForEach(entry -> put(entry.getLongKey(), entry.getValue()));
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

    /** The encoded value. */
    public byte[] resolve(long fingerprint, Key key, ValueType type) {
        byte[] bytes = get(fingerprint);
        return bytes.length > 0 ? bytes : ShortValues.decrypt(key, type.isWord(), fingerprint);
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
