package io.robustsketches.testing;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Streams whose order matters: rows drawn from each {@link Shape}, a loop over fixed values, and bursts of one value. */
public enum Order {
    DISTINCT,
    ZIPF_06,
    ZIPF_10,
    ZIPF_15,
    ONE_HEAVY,
    PLATEAU_300,
    PLATEAU_2000,
    LOOP,
    BURSTS;

    /** The value of each row, from 0 up to twice the number of rows. */
    public int[] items(int rows, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int[] items = new int[rows];
        Arrays.setAll(items, row -> switch (this) {
            case DISTINCT -> row;
            case ZIPF_06 -> zipf(random, rows, 0.6);
            case ZIPF_10 -> zipf(random, rows, 1.0);
            case ZIPF_15 -> zipf(random, rows, 1.5);
            case ONE_HEAVY -> random.nextInt(76) == 0 ? rows : row;
            case PLATEAU_300 -> random.nextInt(6) == 0 ? rows + random.nextInt(300) : row;
            case PLATEAU_2000 -> random.nextInt(11) < 8 ? rows + random.nextInt(2000) : row;
            case LOOP -> row % (rows / 40);
            case BURSTS -> row / (rows / 50) % 5 == 4 ? rows + row / (rows / 50) : row;
        });
        return items;
    }

    /** Inverts the continuous power law on 1 to {@code items + 1}. */
    private static int zipf(SplittableRandom random, int items, double exponent) {
        double uniform = random.nextDouble();
        double rank = exponent == 1
                ? Math.pow(items + 1.0, uniform)
                : Math.pow(1 + uniform * (Math.pow(items + 1.0, 1 - exponent) - 1), 1 / (1 - exponent));
        return (int) rank - 1;
    }
}
