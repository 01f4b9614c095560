package io.robustsketches.internal.exact;

import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.CountList;
import java.util.function.IntToLongFunction;

/** A monitor's exact counts, stored as the gaps between sorted fingerprints. That fits ten million in 63 MB. */
public final class PackedCounts {
    /** Even between that many fingerprints, the gaps take more. */
    private static final int MIN_BYTES_EACH = 4;

    private static final int MAX_VALUES = CountTable.valuesWithin(Limits.HEAP_BYTES);
    private static final int HEADER_ROOM = 1 << 16;

    private PackedCounts() {}

    /** What a table stores in, or infinity if it is beyond the limit of memory or of storage. */
    public static double storedBytes(CountTable table) {
        if (table.size() > MAX_VALUES) {
            return Double.POSITIVE_INFINITY;
        }
        CountList sorted = table.sorted();
        long bytes = ByteWriter.packedBytes(sorted.size(), gaps(sorted))
                + ByteWriter.packedBytes(sorted.size(), countsLessOne(sorted));
        WorkingMemory.release(2L * Long.BYTES * sorted.size());
        return bytes + HEADER_ROOM <= Limits.STORED_BYTES ? (double) bytes : Double.POSITIVE_INFINITY;
    }

    public static void write(ByteWriter out, CountTable table) {
        CountList sorted = table.sorted();
        out.writeUnsigned(sorted.size());
        out.writePacked(sorted.size(), gaps(sorted));
        out.writePacked(sorted.size(), countsLessOne(sorted));
    }

    private static IntToLongFunction gaps(CountList sorted) {
        return index -> sorted.fingerprint(index) - (index == 0 ? Long.MIN_VALUE : sorted.fingerprint(index - 1));
    }

    private static IntToLongFunction countsLessOne(CountList sorted) {
        return index -> sorted.weight(index) - 1;
    }

    /** Reads a table whose counts' magnitudes add up to at most {@code totalWeight}. */
    public static CountTable read(ByteReader in, long totalWeight, boolean signed) {
        int size = in.readLength(MIN_BYTES_EACH);
        in.check(size <= MAX_VALUES, "it has too many counts");
        WorkingMemory.reserve((long) Long.BYTES * size);
        long[] fingerprints = new long[size];
        in.readPacked(
                size,
                (index, gap) -> fingerprints[index] = gap + (index == 0 ? Long.MIN_VALUE : fingerprints[index - 1]));
        return CountTable.read(
                in,
                size,
                totalWeight,
                signed,
                visitor -> in.readPacked(size, (index, lessOne) -> visitor.visit(fingerprints[index], lessOne + 1)));
    }
}
