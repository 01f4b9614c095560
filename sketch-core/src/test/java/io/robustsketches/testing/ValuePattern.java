package io.robustsketches.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.RowFeed;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.CountingSummary;
import java.nio.ByteBuffer;

/** Ways to turn the number of a value into its bytes that a weak hash would show through. */
public enum ValuePattern {
    SEQUENTIAL,
    STRIDED,
    ONE_BIT_APART,
    NUMBERED_NAMES,
    SHARED_PREFIX,
    LENGTH_ONLY;

    private static final byte[] PREFIX =
            "https://shop.example/catalogue/".repeat(4).getBytes(UTF_8);

    public ValueType type() {
        return switch (this) {
            case SEQUENTIAL, STRIDED, ONE_BIT_APART -> ValueType.BIGINT;
            case NUMBERED_NAMES, SHARED_PREFIX, LENGTH_ONLY -> ValueType.VARBINARY;
        };
    }

    public byte[] bytes(int item) {
        return switch (this) {
            case SEQUENTIAL -> Words.toBytes(item);
            case STRIDED -> Words.toBytes((long) item << 44);
            // A Gray code, with its bits spread over the word.
            case ONE_BIT_APART -> Words.toBytes(Long.expand(item ^ (item >> 1), 0x9249_2492_4924_9249L));
            case NUMBERED_NAMES -> ("user-no-" + item).getBytes(UTF_8);
            case SHARED_PREFIX ->
                ByteBuffer.allocate(PREFIX.length + Integer.BYTES)
                        .put(PREFIX)
                        .putInt(item)
                        .array();
            case LENGTH_ONLY -> new byte[item];
        };
    }

    /** The sketch, under a key for one query, in which value i has {@code counts[i]} rows. */
    public Summary sketch(Kind kind, long seed, long[] counts) {
        RowFeed rows = new RowFeed(new Spec(kind, type(), Key.fromSeed(seed).forOneQuery()));
        ((CountingSummary<?>) rows.summary()).leaveExactCounts();
        for (int item = 0; item < counts.length; item++) {
            rows.add(bytes(item), counts[item]);
        }
        if (rows.summary().isExact()) {
            throw new IllegalStateException("The summary is still exact");
        }
        return rows.summary();
    }
}
