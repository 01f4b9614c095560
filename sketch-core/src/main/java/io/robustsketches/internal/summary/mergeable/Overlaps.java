package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.SketchException;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.distinct.Intersection;
import io.robustsketches.internal.estimator.distinct.LevelSketch;
import io.robustsketches.internal.estimator.distinct.Overlap;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.summary.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** The number of distinct values that are in all of some sketches of F_0, and in none of others. */
public final class Overlaps {
    private Overlaps() {}

    /** The summaries have one spec, and there is at least one in {@code allOf}. */
    public static Estimate of(List<FrequencySummary> allOf, List<FrequencySummary> noneOf) {
        if (!allOf.getFirst().statistic().countsDistinctValues()) {
            throw new SketchException("An overlap needs sketches with p = 0, and this is "
                    + allOf.getFirst().spec());
        }
        List<FrequencySummary> included = new ArrayList<>(sketched(allOf));
        List<FrequencySummary> excluded = noneOf;
        if (included.size() < allOf.size()) {
            included.add(exactPart(allOf, noneOf));
            excluded = sketched(noneOf);
        }
        List<Estimate> sizes = included.stream().map(FrequencySummary::estimate).toList();
        int smallest = IntStream.range(0, sizes.size())
                .boxed()
                .min(Comparator.comparingDouble(index -> sizes.get(index).value()))
                .orElseThrow();
        Estimate size = sizes.get(smallest);
        if (size.value() == 0 || (included.size() == 1 && excluded.isEmpty())) {
            return size;
        }
        Collections.swap(included, 0, smallest);
        Overlap.Share share = share(included, excluded);
        // The share and the size that it is a share of have independent errors.
        double value = share.value() * size.value();
        double below = Math.hypot(value - share.lower() * size.value(), share.value() * (size.value() - size.lower()));
        double above = Math.hypot(share.upper() * size.value() - value, share.value() * (size.upper() - size.value()));
        double most = sizes.stream().mapToDouble(Estimate::upper).min().orElseThrow();
        return new Estimate(value, Math.max(0, value - below), Math.min(most, value + above));
    }

    private static List<FrequencySummary> sketched(List<FrequencySummary> summaries) {
        return summaries.stream().filter(summary -> !summary.isExact()).toList();
    }

    /** The values that all exact summaries allow. */
    private static FrequencySummary exactPart(List<FrequencySummary> allOf, List<FrequencySummary> noneOf) {
        List<CountTable> required = tables(allOf);
        List<CountTable> forbidden = tables(noneOf);
        CountList values = new CountList(required.getFirst().size());
        required.getFirst().forEach((fingerprint, count) -> {
            if (required.stream().allMatch(table -> table.get(fingerprint) != 0)
                    && forbidden.stream().allMatch(table -> table.get(fingerprint) == 0)) {
                values.add(fingerprint, 1);
            }
        });
        FrequencySummary part = allOf.getFirst().spec().newState().as(FrequencySummary.TYPE);
        part.add(values.asRun());
        return part;
    }

    private static List<CountTable> tables(List<FrequencySummary> summaries) {
        return summaries.stream()
                .map(FrequencySummary::counted)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Two sets have a joint likelihood that is simple enough to maximize. */
    private static Overlap.Share share(List<FrequencySummary> included, List<FrequencySummary> excluded) {
        List<int[]> bitmaps = included.stream().map(Overlaps::bitmap).toList();
        if (bitmaps.size() == 2 && excluded.isEmpty()) {
            return Overlap.of(bitmaps.getFirst(), bitmaps.getLast());
        }
        int[] union = new int[bitmaps.getFirst().length];
        for (FrequencySummary summary : excluded) {
            long used = WorkingMemory.used();
            int[] bitmap = bitmap(summary);
            Arrays.setAll(union, cell -> union[cell] | bitmap[cell]);
            WorkingMemory.releaseTo(used);
        }
        return Intersection.of(bitmaps, union);
    }

    private static int[] bitmap(FrequencySummary summary) {
        return ((LevelSketch) summary.asSketch()).occupancy();
    }
}
