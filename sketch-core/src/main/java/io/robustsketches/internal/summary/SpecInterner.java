package io.robustsketches.internal.summary;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hands out one {@link Spec} for all groups with the same arguments, so that a group costs only a reference. */
public final class SpecInterner {
    private static final int SPEC_BYTES = 350;

    private final Map<List<Object>, Spec> known = new HashMap<>();
    private long headerBytes;
    private @Nullable Spec last;

    public Spec get(Kind kind, ValueType valueType, Key key) {
        if (last == null || !last.matches(kind, valueType, key)) {
            last = known.computeIfAbsent(List.of(kind, valueType, key), unused -> {
                headerBytes += kind.listBytes();
                return new Spec(kind, valueType, key);
            });
        }
        return last;
    }

    public long heapBytes() {
        return (long) SPEC_BYTES * known.size() + headerBytes;
    }
}
