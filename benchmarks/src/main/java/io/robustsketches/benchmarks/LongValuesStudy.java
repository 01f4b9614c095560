package io.robustsketches.benchmarks;

import io.robustsketches.SketchBuilder;
import io.robustsketches.Values;
import io.robustsketches.testing.SteadyValue;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How often a long value at the threshold is listed, when it is spread evenly over many partial states. */
final class LongValuesStudy {
    private static final int SEEDS = 10;
    private static final int ROWS = 1_000_000;
    /** Values like the steady one that one part is probed with. They are too light to change what else it keeps. */
    private static final int PROBES = 100;

    private LongValuesStudy() {}

    static void run() throws IOException {
        Report sweep = new Report("long-values-sweep", "Threshold", "16 parts", "256", "10,000");
        for (double threshold : new double[] {0.02, 0.05, 0.3}) {
            List<Object> row = new ArrayList<>(List.of(threshold));
            for (int parts : new int[] {16, 256, 10_000}) {
                double[] listed = Tally.overSeeds(
                        4 * SEEDS,
                        seed -> new SteadyValue(parts, ROWS, threshold, seed % 2 == 0, seed / 2 % 2 == 0).isListed(seed)
                                ? 1
                                : 0);
                row.add(Math.round(Arrays.stream(listed).sum()) + " of " + listed.length);
            }
            sweep.row(row.toArray());
        }
        sweep.save();
        Report limit = new Report("long-values-limit", "Threshold", "Singletons", "64 parts", "256", "1,024", "10,000");
        for (double threshold : new double[] {0.05, 0.3}) {
            for (double singletons : new double[] {1e8, 3e8, 1e9}) {
                List<Object> row = new ArrayList<>(List.of(threshold, Report.number(singletons, 0)));
                IntStream.of(64, 256, 1024, 10_000)
                        .forEach(parts -> row.add(Report.number(keepers(threshold, singletons, parts), 0)));
                limit.row(row.toArray());
            }
        }
        limit.save();
    }

    /** How many parts can be expected to keep the value's bytes, by the share of probes that single parts keep. */
    private static double keepers(double threshold, double singletons, int parts) {
        double count = threshold * Math.sqrt(singletons) / parts;
        long ownRows = (long) (singletons / parts);
        long own = Math.max(1, Math.round(count));
        double kept = Tally.mean(Tally.overSeeds(Math.clamp(8_000_000 / ownRows, 2, 40), seed -> {
            SketchBuilder<String> builder = SketchBuilder.heavyHitters(Values.VARCHAR, threshold, seed);
            long gap = ownRows / (own * PROBES);
            for (long row = 0; row < ownRows; row++) {
                builder.add("/item/no/" + row);
                if (row % gap == 0 && row / gap < own * PROBES) {
                    builder.add("/steady/" + row / gap % PROBES);
                }
            }
            // Candidates are stored in clear text.
            return (new String(builder.build().toBytes(), StandardCharsets.ISO_8859_1).split("/steady/", -1).length
                            - 1.0)
                    / PROBES;
        }));
        return kept * parts * Math.min(1, count);
    }
}
