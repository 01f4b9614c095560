package io.robustsketches.internal.summary;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that two states must share in order to merge. Many groups share one. */
public final class Spec {
    private final Kind kind;
    private final ValueType valueType;
    private final Key key;
    private final Function<Spec, State> states;

    /** Fails if the kind asks for too much state. */
    public Spec(Kind kind, ValueType valueType, Key key) {
        this.kind = kind;
        this.valueType = valueType;
        this.key = key;
        this.states = kind.plan();
    }

    public Kind kind() {
        return kind;
    }

    public ValueType valueType() {
        return valueType;
    }

    public Key key() {
        return key;
    }

    public State newState() {
        return states.apply(this);
    }

    public Summary newSummary() {
        return newState().asSummary();
    }

    public RowBatch newBatch() {
        return kind.newBatch(key, valueType);
    }

    public long salt() {
        return key.derive(0);
    }

    /** The SQL name of the first thing in which the two differ. */
    public Optional<String> firstDifference(Spec other) {
        if (equals(other)) {
            return Optional.empty();
        }
        Map<String, Object> ours = kind.arguments();
        Map<String, Object> theirs = other.kind.arguments();
        if (!other.kind.name().startsWith(kind.name()) && !kind.name().startsWith(other.kind.name())) {
            return Optional.of("kind");
        }
        return ours.keySet().stream()
                .filter(argument -> !Objects.equals(ours.get(argument), theirs.get(argument)))
                .findFirst()
                .or(() -> Optional.of(
                        !kind.equals(other.kind) ? "kind" : valueType.equals(other.valueType) ? "seed" : "value type"));
    }

    public void checkMergeable(Spec other) {
        firstDifference(other).ifPresent(difference -> {
            throw new SketchException("The sketches differ in " + difference
                    + ", and cannot be combined. Build both with the same function, arguments and seed"
                    + (difference.equals("seed") ? "" : ". They are " + this + " and " + other));
        });
    }

    /** Fails unless values of this type are the ones that the state holds, or it holds none yet. */
    public void checkValueType(ValueType type) {
        if (!valueType.equals(type) && !valueType.equals(ValueType.UNKNOWN)) {
            throw new SketchException("The sketch's value type is " + valueType.name() + ", but "
                    + (type.name().equals(ValueType.UNKNOWN.name())
                            ? "a NULL without a type was given: cast it to that type"
                            : type.name() + " was asked for"));
        }
    }

    public void write(ByteWriter out) {
        if (key.isForOneQuery()) {
            throw new IllegalStateException("A key for one query must never be stored");
        }
        kind.write(out);
        out.writeBytes(valueType.name().getBytes(UTF_8));
        out.writeBoolean(valueType.isWord());
        out.writeLong(key.low());
        out.writeLong(key.high());
    }

    boolean matches(Kind otherKind, ValueType otherType, Key otherKey) {
        return kind.equals(otherKind) && valueType.equals(otherType) && key.equals(otherKey);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Spec spec && matches(spec.kind, spec.valueType, spec.key));
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, valueType, key);
    }

    @Override
    public String toString() {
        return kind.name() + " of " + valueType.name() + " " + kind.arguments();
    }
}
