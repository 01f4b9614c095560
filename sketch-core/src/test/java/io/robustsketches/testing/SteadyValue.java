package io.robustsketches.testing;

import io.robustsketches.SketchBuilder;
import io.robustsketches.SketchException;
import io.robustsketches.StoredSketch;
import io.robustsketches.Values;
import io.robustsketches.internal.hash.Bits;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * One long value at the threshold, spread evenly over partial states of singletons.
 *
 * @param giants whether a fifth of each part is one value that no other part has
 */
public record SteadyValue(int parts, int rows, double threshold, boolean giants, boolean uuids) {
    private String value(long number) {
        return uuids ? new UUID(Bits.mix(number), number).toString() : "/catalogue/item/" + number;
    }

    /** Whether the merged sketch, which is not exact, lists it. */
    public boolean isListed(long seed) {
        int singletons = rows / parts;
        long giant = giants ? singletons / 4 : 0;
        double squares = (double) parts * (singletons + (double) giant * giant);
        long steady = (long) Math.ceil(threshold * Math.sqrt(squares / (1 - threshold * threshold)));
        StoredSketch merged = StoredSketch.mergeAll(() -> IntStream.range(0, parts)
                .mapToObj(part -> {
                    SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, threshold, seed);
                    long own = steady * (part + 1) / parts - steady * part / parts;
                    for (long row = 0; row < singletons; row++) {
                        builder.add(value((long) part * singletons + row));
                        long due = own * (row + 1) / singletons - own * row / singletons;
                        if (due > 0) {
                            builder.add(value(-1), due);
                        }
                    }
                    return builder.add(value(-2 - part), giant).build();
                })
                .iterator());
        if (merged.bounds().lower() == merged.bounds().upper()) {
            throw new IllegalStateException("The summary is still exact");
        }
        try {
            return merged.heavyHitters(Values.VARCHAR).containsKey(value(-1));
        } catch (SketchException unnamed) {
            return false;
        }
    }
}
