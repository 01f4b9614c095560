package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** A kind of state with its validated arguments. It is cheap to make, and equal requests are equal. */
public interface Kind {
    /** The SQL function that builds such a state. */
    String name();

    /** The arguments that matter, in order, by their SQL names. Times are in microseconds. */
    Map<String, Object> arguments();

    /** What to change when the state is too large. */
    String advice();

    /** Writes the header that the parser reads. */
    void write(ByteWriter out);

    /** Works out the sizes, and fails if they are too large. The result makes empty states. */
    Function<Spec, State> plan();

    /** The heap that any lists among its arguments take. */
    default long listBytes() {
        return 0;
    }

    default boolean takesDeletions() {
        return false;
    }

    /** Fails for a negative weight that this state cannot take. */
    default void checkWeight(long weight) {
        if (weight < 0 && !takesDeletions()) {
            throw new SketchException("A weight must be at least 0, but is " + weight
                    + ": only the weighted moments with p from 0 to 2 take deletions");
        }
    }

    /** Whether its answers hold values, so that their fingerprints must be reversible or their bytes kept. */
    default boolean listsValues() {
        return false;
    }

    default RowBatch newBatch(Key key, ValueType type) {
        return new RowBatch(key, type, listsValues(), false);
    }

    /** Arguments, and one more after them. */
    static Map<String, Object> with(Map<String, Object> arguments, String name, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(arguments);
        more.put(name, value);
        return more;
    }
}
