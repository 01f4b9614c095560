package io.robustsketches.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Keeps what is slow to work out, for the few arguments that a process sees. */
public final class Memo<K, V> {
    private static final int MAX_KEPT = 32;

    private final Map<K, V> kept = new ConcurrentHashMap<>();

    public V get(K key, Supplier<V> compute) {
        if (kept.size() > MAX_KEPT) {
            kept.clear();
        }
        return kept.computeIfAbsent(key, unused -> compute.get());
    }
}
