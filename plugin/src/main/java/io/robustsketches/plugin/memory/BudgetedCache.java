package io.robustsketches.plugin.memory;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import java.time.Duration;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A cache for the whole process, charged to the {@link MemoryBudget}. It is emptied when any other use needs the room. */
public final class BudgetedCache<K, V> {
    private final long maxBytes;
    private final Duration idleLifetime;
    private final ToLongFunction<V> heapBytes;
    private final Reservation<Cache<K, V>> room;

    public BudgetedCache(MemoryBudget budget, long maxBytes, Duration idleLifetime, ToLongFunction<V> heapBytes) {
        this.maxBytes = maxBytes;
        this.idleLifetime = idleLifetime;
        this.heapBytes = heapBytes;
        this.room = Reservation.ofProcess(budget, MemoryBudget.Use.OPTIONAL);
    }

    public @Nullable V get(K key) {
        Cache<K, V> entries = room.value();
        return entries == null ? null : entries.getIfPresent(key);
    }

    /** Without room, the value is not kept. The entries that are there stay, so that some look-ups still find theirs. */
    public synchronized void offer(K key, V value) {
        Cache<K, V> entries = room.value();
        if (entries == null) {
            entries = Caffeine.newBuilder()
                    .maximumWeight(maxBytes)
                    .weigher((K unused, V weighed) -> (int) Math.min(Integer.MAX_VALUE, heapBytes.applyAsLong(weighed)))
                    .expireAfterAccess(idleLifetime)
                    .scheduler(Scheduler.systemScheduler())
                    .removalListener((unused, removed, cause) -> fitReservation())
                    .build();
            room.setValue(entries);
        }
        if (room.request(Math.min(maxBytes, usedBytes(entries) + heapBytes.applyAsLong(value)))) {
            entries.put(key, value);
            entries.cleanUp();
        }
    }

    private synchronized void fitReservation() {
        Cache<K, V> entries = room.value();
        if (entries != null) {
            room.request(usedBytes(entries));
        }
    }

    private long usedBytes(Cache<K, V> entries) {
        return entries.policy().eviction().orElseThrow().weightedSize().orElseThrow();
    }
}
