package io.robustsketches.internal.exact;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.CountSink;
import io.robustsketches.internal.rows.CountVisitor;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import it.unimi.dsi.fastutil.longs.LongHeapPriorityQueue;
import java.security.SecureRandom;
import java.util.function.Consumer;

/** Exact counts by fingerprint, in one open-addressed array of 16 bytes a slot. */
public final class CountTable {
    /** Secret, so that neither a known seed nor crafted bytes can crowd one run of slots. */
    private static final long SCRAMBLE = new SecureRandom().nextLong() | 1;

    private static final long FREE = 0;
    private static final int SLOT_BYTES = 16;
    private static final int MAX_SLOTS = 1 << 29;
    /** A smaller table stays in the cache by itself. */
    private static final int CACHED_LONGS = 1 << 16;

    /** Keeps the JIT from dropping the reads of {@link #prefetch}. */
    @SuppressWarnings("unused")
    private static long prefetched;

    private long[] slots;
    private int size;

    public CountTable(int expectedValues) {
        WorkingMemory.reserve((long) SLOT_BYTES * slotsFor(expectedValues));
        slots = new long[2 * slotsFor(expectedValues)];
    }

    /** The most values that a table holds before it outgrows the given memory. */
    public static int valuesWithin(long bytes) {
        return (int) Math.min(MAX_SLOTS, Long.highestOneBit(Math.max(4, bytes / SLOT_BYTES))) / 4 * 3;
    }

    /** Returns the new count. The value stays in the table even at count zero. */
    public long add(long fingerprint, long weight) {
        return addAt(claim(toSlotValue(fingerprint)), weight);
    }

    /** Returns the new count, and removes the value if that is zero. */
    public long addOrRemove(long fingerprint, long weight) {
        int index = claim(toSlotValue(fingerprint));
        long count = addAt(index, weight);
        if (count == 0) {
            removeAt(index);
        }
        return count;
    }

    private int claim(long stored) {
        int index = find(stored);
        if (slots[index] == FREE) {
            if (isFull()) {
                reserve(size + 1);
                index = find(stored);
            }
            slots[index] = stored;
            size++;
        }
        return index;
    }

    private long addAt(int index, long weight) {
        slots[index + 1] = Limits.addCounts(slots[index + 1], weight);
        return slots[index + 1];
    }

    /** Whether one more value would make the table grow. */
    private boolean isFull() {
        return 8L * (size + 1) > 3L * slots.length;
    }

    public boolean contains(long fingerprint) {
        return slots[find(toSlotValue(fingerprint))] != FREE;
    }

    public long get(long fingerprint) {
        return slots[find(toSlotValue(fingerprint)) + 1];
    }

    /** Draws the slots of values that are about to come into the cache, all at once rather than one miss after another. */
    public void prefetch(RowBatch rows) {
        prefetch(rows.fingerprints(), 0, rows.size());
    }

    private void prefetch(long[] fingerprints, int from, int to) {
        if (slots.length < CACHED_LONGS) {
            return;
        }
        long sum = 0;
        for (int index = from; index < to; index++) {
            sum += slots[home(fingerprints[index])];
        }
        prefetched = sum;
    }

    /** Adds rows until a new value would be one too many, and returns where it stopped. */
    int addWithin(Run run, int maxValues) {
        long[] fingerprints = run.fingerprints();
        for (int start = run.from(); start < run.to(); start += RowBatch.CAPACITY) {
            int end = Math.min(run.to(), start + RowBatch.CAPACITY);
            prefetch(fingerprints, start, end);
            for (int index = start; index < end; index++) {
                if (size >= maxValues && !contains(fingerprints[index])) {
                    return index;
                }
                add(fingerprints[index], run.weight(index));
            }
        }
        return run.to();
    }

    int countMissingFrom(CountTable other) {
        int missing = 0;
        for (int index = 0; index < slots.length; index += 2) {
            missing += slots[index] == FREE || other.contains(slots[index]) ? 0 : 1;
        }
        return missing;
    }

    public void addIfPresent(long fingerprint, long weight) {
        int index = find(toSlotValue(fingerprint));
        slots[index + 1] += slots[index] == FREE ? 0 : weight;
    }

    /** The count that so many values reach, or 0 if they are fewer. */
    public long countAtRank(int rank) {
        if (rank > size) {
            return 0;
        }
        LongHeapPriorityQueue largest = new LongHeapPriorityQueue(rank);
        forEach((fingerprint, count) -> {
            if (largest.size() < rank) {
                largest.enqueue(count);
            } else if (count > largest.firstLong()) {
                largest.dequeueLong();
                largest.enqueue(count);
            }
        });
        return largest.firstLong();
    }

    public CountTable copy() {
        CountTable copy = new CountTable(0);
        WorkingMemory.reserve(heapBytes());
        copy.slots = slots.clone();
        copy.size = size;
        return copy;
    }

    private void removeAt(int index) {
        int mask = slots.length - 1;
        int hole = index;
        for (int next = (hole + 2) & mask; slots[next] != FREE; next = (next + 2) & mask) {
            if (((next - home(slots[next])) & mask) >= ((next - hole) & mask)) {
                slots[hole] = slots[next];
                slots[hole + 1] = slots[next + 1];
                hole = next;
            }
        }
        slots[hole] = FREE;
        slots[hole + 1] = 0;
        size--;
    }

    /** Call before adding another table's entries: they come in slot order, and would pile up in a smaller table. */
    public void reserve(int values) {
        int wanted = 2 * slotsFor(values);
        if (wanted <= slots.length) {
            return;
        }
        long[] old = slots;
        WorkingMemory.reserve((long) Long.BYTES * wanted);
        slots = new long[wanted];
        WorkingMemory.release((long) Long.BYTES * old.length);
        for (int index = 0; index < old.length; index += 2) {
            if (old[index] != FREE) {
                int target = find(old[index]);
                slots[target] = old[index];
                slots[target + 1] = old[index + 1];
            }
        }
    }

    public int size() {
        return size;
    }

    public void forEach(CountVisitor visitor) {
        for (int index = 0; index < slots.length; index += 2) {
            if (slots[index] != FREE) {
                visitor.visit(slots[index], slots[index + 1]);
            }
        }
    }

    public void addTo(CountSink sketch) {
        CountList chunk = new CountList(Math.min(size, RowBatch.CAPACITY));
        forEach((fingerprint, count) -> {
            if (chunk.isFull()) {
                chunk.addTo(sketch, 0);
                chunk.clear();
            }
            chunk.add(fingerprint, count);
        });
        chunk.addTo(sketch, 0);
    }

    public CountList toList() {
        CountList list = new CountList(size);
        forEach(list::add);
        return list;
    }

    /** The entries in an order that does not depend on how the table was filled. */
    public CountList sorted() {
        CountList list = toList();
        list.sort();
        return list;
    }

    public double exact(SumOfTerms statistic) {
        CompensatedSum sum = new CompensatedSum();
        long rows = 0;
        long singles = 0;
        for (int index = 1; index < slots.length; index += 2) {
            long count = slots[index];
            rows += count;
            // Most slots hold 0 or 1, and are tallied without a branch that could go either way.
            if ((count & ~1) == 0) {
                singles += count;
            } else {
                sum.add(statistic.term(count));
            }
        }
        sum.add((double) singles * statistic.term(1));
        return statistic.fromTerms(sum.value(), rows);
    }

    public long heapBytes() {
        return 40 + (long) Long.BYTES * slots.length;
    }

    /** What the table would allocate if it got so many new values. */
    public long growthBytes(int newValues) {
        return 8L * (size + newValues) > 3L * slots.length ? (long) SLOT_BYTES * slotsFor(size + newValues) : 0;
    }

    /** Sorting makes equal tables equal bytes; partial states skip it. */
    public void write(ByteWriter out, boolean canonical) {
        out.writeUnsigned(size);
        CountVisitor writer = (fingerprint, count) -> {
            out.writeLong(fingerprint);
            out.writeSigned(count);
        };
        if (canonical) {
            sorted().forEach(writer);
            WorkingMemory.release(2L * Long.BYTES * size);
        } else {
            forEach(writer);
        }
    }

    /** Reads a table whose counts' magnitudes add up to at most {@code totalWeight}. */
    public static CountTable read(ByteReader in, long totalWeight, boolean signed) {
        int size = in.readLength(Long.BYTES + 1);
        return read(in, size, totalWeight, signed, visitor -> {
            for (int entry = 0; entry < size; entry++) {
                visitor.visit(in.readLong(), in.readSigned());
            }
        });
    }

    /** Checks the entries as they are read, in whichever encoding. */
    static CountTable read(ByteReader in, int size, long totalWeight, boolean signed, Consumer<CountVisitor> entries) {
        CountTable table = new CountTable(size);
        long[] total = {0};
        entries.accept((fingerprint, count) -> {
            in.check(signed || count > 0, "a count is not positive");
            total[0] = Limits.addMagnitude(total[0], count);
            table.add(fingerprint, count);
        });
        in.check(table.size == size && total[0] <= totalWeight, "its counts do not add up");
        return table;
    }

    /** Fingerprint 0 marks a free slot, so it is stored as 1. That matters as seldom as any other collision. */
    private static long toSlotValue(long fingerprint) {
        return fingerprint == FREE ? 1 : fingerprint;
    }

    private int home(long stored) {
        return 2 * Bits.cell(stored * SCRAMBLE, slots.length >>> 1);
    }

    private int find(long stored) {
        int index = home(stored);
        while (slots[index] != stored && slots[index] != FREE) {
            index = (index + 2) & (slots.length - 1);
        }
        return index;
    }

    private static int slotsFor(int values) {
        long slots = Math.max(2, Long.highestOneBit(Math.max(1, (4L * values + 2) / 3 - 1)) << 1);
        if (slots > MAX_SLOTS) {
            throw new SketchException("Too many distinct values to count exactly: use smaller window partitions");
        }
        return (int) slots;
    }
}
