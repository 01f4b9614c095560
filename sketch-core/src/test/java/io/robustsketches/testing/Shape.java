package io.robustsketches.testing;

import java.util.Arrays;

/** The frequency shapes of the accuracy tests. Value {@code i} has {@code counts(items)[i]} rows. */
public enum Shape {
    DISTINCT,
    ZIPF_06,
    ZIPF_10,
    ZIPF_15,
    ONE_HEAVY,
    PLATEAU_300,
    PLATEAU_2000;

    public long[] counts(int items) {
        long[] counts = new long[items];
        Arrays.setAll(counts, item -> switch (this) {
            case DISTINCT -> 1;
            case ZIPF_06 -> zipf(item, items, 0.6);
            case ZIPF_10 -> zipf(item, items, 1.0);
            case ZIPF_15 -> zipf(item, items, 1.5);
            case ONE_HEAVY -> item == 0 ? 4000 : 1;
            case PLATEAU_300 -> item < 300 ? 200 : 1;
            case PLATEAU_2000 -> item < 2000 ? 400 : 1;
        });
        return counts;
    }

    private static long zipf(int item, int items, double exponent) {
        return Math.round(Math.pow((double) items / (item + 1), exponent));
    }

    @Override
    public String toString() {
        return switch (this) {
            case DISTINCT -> "all distinct";
            case ZIPF_06 -> "Zipf 0.6";
            case ZIPF_10 -> "Zipf 1.0";
            case ZIPF_15 -> "Zipf 1.5";
            default -> name();
        };
    }
}
