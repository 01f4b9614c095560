package io.robustsketches.internal.rows;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.PendingHashes;
import io.robustsketches.internal.hash.QueryHash;
import io.robustsketches.internal.hash.ShortValues;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Rows waiting to be fingerprinted together. Add their values, and set their weights or positions by their numbers.
 * Then call {@link #fingerprint()} once, read the rows, and {@link #clear()}.
 */
public final class RowBatch {
    public static final int CAPACITY = Key.BATCH;

    /** The most rows in one of Trino's usual pages. */
    public static final int PAGE_ROWS = 8192;

    private static final int MAX_VALUE_BYTES = 64 * CAPACITY;
    private static final byte[] NO_BYTES = {};

    private final long[] words = new long[CAPACITY];
    private final long[] weights = new long[CAPACITY];
    private final long[] ticks;
    private final int[] picos;
    private final long[] scratch;
    private final int[] valueOffsets;
    private final PendingHashes pending = new PendingHashes();
    private final boolean isWord;
    private final boolean reversible;
    private Key key;
    private @Nullable QueryHash queryHash;

    /** Falls to the present size once the long values take enough memory. */
    private int capacity = CAPACITY;

    private byte[] longValues = NO_BYTES;
    private int size;
    private boolean weighted;

    /** Reversible batches are for heavy hitters: short values can be decrypted, and long ones keep their bytes. */
    public RowBatch(Key key, ValueType type, boolean reversible, boolean positioned) {
        this.key = key;
        this.queryHash = key.queryHash();
        this.isWord = type.isWord();
        this.reversible = reversible;
        this.ticks = new long[positioned ? CAPACITY : 0];
        this.picos = new int[ticks.length];
        this.scratch = new long[reversible ? CAPACITY : 0];
        this.valueOffsets = new int[scratch.length + 1];
    }

    /** Reuses an empty batch for rows under another key. */
    public void setKey(Key key) {
        this.key = key;
        this.queryHash = key.queryHash();
    }

    /** A caller sets the weight of every row, or of none. */
    public void setWeight(int row, long weight) {
        weights[row] = weight;
        weighted = true;
    }

    public void setPosition(int row, long rowTicks, int rowPicos) {
        ticks[row] = rowTicks;
        picos[row] = rowPicos;
    }

    /** The cheap hash is applied at once: a loop over the batch would become vector code, which is slower without AVX-512. */
    public void addWord(long word) {
        words[size++] = queryHash == null ? word : queryHash.permute(word);
    }

    public void addBytes(byte[] bytes, int offset, int length) {
        if (reversible) {
            addReversible(bytes, offset, length);
        } else if (queryHash != null) {
            words[size++] = queryHash.hash(bytes, offset, length);
        } else {
            pending.hash(key, bytes, offset, length, words, size++);
        }
    }

    /**
     * Adds the values of the rows from the present size up to a new one, or until the batch is full. All are in one array, and
     * their offsets and lengths are by row.
     */
    public void addValues(byte[] bytes, int[] offsets, int[] lengths, int newSize) {
        if (queryHash != null && !reversible) {
            queryHash.hashAll(bytes, offsets, lengths, words, size, newSize);
            size = newSize;
        }
        while (size < newSize && !isFull()) {
            addBytes(bytes, offsets[size], lengths[size]);
        }
    }

    private void addReversible(byte[] bytes, int offset, int length) {
        int end = valueOffsets[size];
        if (ShortValues.fits(bytes, offset, length)) {
            addWord(ShortValues.pack(bytes, offset, length));
        } else {
            if (end + length > longValues.length) {
                longValues = Arrays.copyOf(longValues, Math.max(end + length, MAX_VALUE_BYTES));
            }
            System.arraycopy(bytes, offset, longValues, end, length);
            end += length;
            words[size++] = queryHash == null ? 0 : queryHash.hashLongValue(bytes, offset, length);
        }
        valueOffsets[size] = end;
        capacity = end >= MAX_VALUE_BYTES ? size : CAPACITY;
    }

    public boolean isFull() {
        return size >= capacity;
    }

    public void fingerprint() {
        if (queryHash != null) {
            return;
        }
        if (reversible) {
            fingerprintReversibly();
        } else if (isWord) {
            key.sipHashAll(words, size);
        }
        pending.finish(key, words);
    }

    private void fingerprintReversibly() {
        if (anyShort()) {
            ShortValues.encryptAll(key, words, scratch, size);
        }
        for (int row = 0; row < size && valueOffsets[size] > 0; row++) {
            if (isLong(row)) {
                pending.hash(key, longValues, valueOffsets[row], valueOffsets[row + 1] - valueOffsets[row], words, row);
            }
        }
    }

    private boolean anyShort() {
        for (int row = 0; row < size; row++) {
            if (!isLong(row)) {
                return true;
            }
        }
        return false;
    }

    /** Weights that were set for rows that did not fit stay, as those of the next rows. */
    public void clear() {
        if (weighted && capacity < CAPACITY) {
            System.arraycopy(weights, size, weights, 0, CAPACITY - size);
        }
        size = 0;
        capacity = CAPACITY;
    }

    public int size() {
        return size;
    }

    public long[] fingerprints() {
        return words;
    }

    /** Call after {@link #fingerprint()}. */
    public Run run(int from, int to) {
        return new Run(words, weighted ? weights : null, from, to);
    }

    public long[] ticks() {
        return ticks;
    }

    /** Whether a range's positions are whole ticks that never fall. */
    public boolean isInOrder(int from, int to) {
        int anyPicos = 0;
        for (int row = from; row < to; row++) {
            anyPicos |= picos[row];
        }
        int row = from + 1;
        while (row < to && ticks[row - 1] <= ticks[row]) {
            row++;
        }
        return anyPicos == 0 && row >= to;
    }

    public int picos(int row) {
        return picos[row];
    }

    /** Whether the row's value cannot be recovered from its fingerprint. */
    public boolean isLong(int row) {
        return valueOffsets[row + 1] > valueOffsets[row];
    }

    /** Whether fingerprints and weights are all that there is to these rows. */
    public boolean isPlain() {
        return ticks.length == 0 && !anyLong();
    }

    public boolean anyLong() {
        return reversible && valueOffsets[size] > 0;
    }

    /** A copy of a long value's bytes. */
    public byte[] valueBytes(int row) {
        return Arrays.copyOfRange(longValues, valueOffsets[row], valueOffsets[row + 1]);
    }

    public long heapBytes() {
        long longs = (long) words.length + weights.length + ticks.length + scratch.length;
        return 160
                + pending.heapBytes()
                + Long.BYTES * longs
                + (long) Integer.BYTES * (picos.length + valueOffsets.length)
                + longValues.length;
    }
}
