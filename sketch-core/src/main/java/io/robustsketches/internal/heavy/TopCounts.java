package io.robustsketches.internal.heavy;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;

/**
 * Exact counts that rows enter and leave, with the k largest at hand. Those are a sorted set, and the rest a heap, in which
 * a typical change moves an entry a step or two however many there are.
 */
public final class TopCounts {
    private static final int IN_TOP = -1;

    private static final Comparator<Entry> ORDER = (first, second) -> first.count == second.count
            ? Arrays.compareUnsigned(first.value, second.value)
            : Long.compare(second.count, first.count);

    /** An entry, its value's header, its place in the heap, and its slots in a map that is being doubled. */
    private static final int ENTRY_BYTES = 104;

    private final int k;
    private final Long2ObjectOpenHashMap<Entry> entries = new Long2ObjectOpenHashMap<>(2);
    private final TreeSet<Entry> top = new TreeSet<>(ORDER);
    private final List<Entry> heap = new ArrayList<>();

    private long heapBytes;

    private static final class Entry {
        final byte[] value;
        long count;
        int place;

        Entry(byte[] value) {
            this.value = value;
        }
    }

    public TopCounts(int k) {
        this.k = k;
    }

    /** Copies the value if it is new. A negative weight takes back one that was added. */
    public void add(long fingerprint, byte[] bytes, int offset, int length, long weight) {
        Entry entry = entries.get(fingerprint);
        if (entry == null) {
            entry = new Entry(Arrays.copyOfRange(bytes, offset, offset + length));
            entries.put(fingerprint, entry);
            heapBytes += ENTRY_BYTES + length;
        } else if (entry.place == IN_TOP) {
            top.remove(entry);
        } else {
            removeFromHeap(entry);
        }
        entry.count += weight;
        if (entry.count == 0) {
            entries.remove(fingerprint);
            heapBytes -= ENTRY_BYTES + length;
        } else if (!top.isEmpty() && ORDER.compare(entry, top.last()) < 0) {
            addToTop(entry);
        } else {
            addToHeap(entry);
        }
        if (top.size() > k) {
            addToHeap(requireNonNull(top.pollLast()));
        } else if (top.size() < k && !heap.isEmpty()) {
            Entry best = heap.getFirst();
            removeFromHeap(best);
            addToTop(best);
        }
    }

    private void addToTop(Entry entry) {
        entry.place = IN_TOP;
        top.add(entry);
    }

    private void addToHeap(Entry entry) {
        heap.add(entry);
        settle(entry, heap.size() - 1);
    }

    private void removeFromHeap(Entry entry) {
        Entry last = heap.removeLast();
        if (entry.place < heap.size()) {
            settle(last, entry.place);
        }
    }

    /** Moves an entry up or down from a free place to where it belongs. */
    private void settle(Entry entry, int free) {
        while (free > 0 && ORDER.compare(entry, heap.get((free - 1) / 2)) < 0) {
            put(heap.get((free - 1) / 2), free);
            free = (free - 1) / 2;
        }
        for (int child = 2 * free + 1; child < heap.size(); child = 2 * free + 1) {
            child += child + 1 < heap.size() && ORDER.compare(heap.get(child + 1), heap.get(child)) < 0 ? 1 : 0;
            if (ORDER.compare(heap.get(child), entry) >= 0) {
                break;
            }
            put(heap.get(child), free);
            free = child;
        }
        put(entry, free);
    }

    private void put(Entry entry, int place) {
        heap.set(place, entry);
        entry.place = place;
    }

    public List<RankedValue> top() {
        List<RankedValue> values = new ArrayList<>(top.size());
        top.forEach(entry -> values.add(new RankedValue(entry.value, BoundedCount.exact(entry.count))));
        return values;
    }

    public long heapBytes() {
        return heapBytes;
    }

    public int size() {
        return entries.size();
    }
}
