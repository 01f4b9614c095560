package io.robustsketches.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** A named frequency vector, made only when it is needed. Value {@code i} has {@code counts[i]} rows. */
public record Counts(String name, int items, Supplier<long[]> counts) {
    private static final long HEAVY = 1_000_000;
    private static final double GRID = 1.6;

    /**
     * The shapes that a sketch of this width is searched over. Each estimator has a worst size of plateau that depends on
     * epsilon, so their sizes are swept from one value to past the width.
     */
    public static List<Counts> sweep(Measured measured, double epsilon, int width) {
        int light = Math.max(2 * width, 200);
        List<Counts> shapes = new ArrayList<>();
        for (Shape shape : List.of(Shape.DISTINCT, Shape.ZIPF_06, Shape.ZIPF_10, Shape.ZIPF_15)) {
            shapes.add(new Counts(shape.toString(), light, () -> shape.counts(light)));
        }
        // Just below a multiple of 1 / epsilon, one more meeting of two values is a miss.
        IntStream edges = IntStream.of(1, 2, 3).map(multiple -> (int) Math.ceil(multiple / epsilon) - 1);
        IntStream grid = IntStream.iterate(1, items -> items <= light, items -> (int) Math.ceil(items * GRID));
        int[] sizes = IntStream.concat(edges, grid).sorted().distinct().toArray();
        for (int index = 0; index < sizes.length; index++) {
            int items = sizes[index];
            shapes.add(plateau(items, HEAVY, 0, 0));
            if (measured.p() > 0) {
                shapes.add(
                        index % 2 == 0
                                ? amongSingletons(measured, items, light)
                                : plateau(items, HEAVY, items, HEAVY / 4));
            }
        }
        return shapes;
    }

    /** The plateau holds half of the statistic, or of the rows for entropy. */
    private static Counts amongSingletons(Measured measured, int items, int light) {
        double count = Math.pow((double) light / items, 1 / measured.p());
        return plateau(items, (long) Math.clamp(count, 2, 1e15 / items), light, 1);
    }

    public static Counts plateau(int items, long count, int others, long otherCount) {
        String name = String.format(Locale.ROOT, "%,d × %,d", items, count)
                + (others == 0 ? "" : String.format(Locale.ROOT, " and %,d × %,d", others, otherCount));
        return new Counts(
                name,
                items + others,
                () -> IntStream.range(0, items + others)
                        .mapToLong(item -> item < items ? count : otherCount)
                        .toArray());
    }
}
