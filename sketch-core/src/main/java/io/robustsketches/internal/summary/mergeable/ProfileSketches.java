package io.robustsketches.internal.summary.mergeable;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Bits;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.CountSink;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.Run;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The sketches of F_0, entropy and F_2 that a profile keeps, each as wide as its own function's at the default epsilon. */
final class ProfileSketches implements CountSink {
    static final int DISTINCT = 0;
    static final int ENTROPY = 1;
    static final int SQUARES = 2;

    private static final List<FrequencyKind.Sizes> SIZES = Stream.of(
                    MomentMeasure.of(0, Measure.DEFAULT_EPSILON),
                    new EntropyMeasure(Measure.DEFAULT_EPSILON),
                    MomentMeasure.of(2, Measure.DEFAULT_EPSILON))
            .map(measure -> new FrequencyKind(measure).sizes())
            .toList();

    private final Sketch[] sketches = new Sketch[SIZES.size()];
    private final long[] mixed = new long[RowBatch.CAPACITY];

    ProfileSketches(Key key) {
        Arrays.setAll(
                sketches, index -> statistic(index).create(SIZES.get(index).width(), key.derive(index)));
    }

    static Statistic statistic(int index) {
        return SIZES.get(index).statistic();
    }

    /** What new ones take. Their counters start at half of the planned bytes. */
    static long initialBytes() {
        return SIZES.stream()
                        .mapToLong(sizes -> sizes.statistic().heapBytes(sizes.width()))
                        .sum()
                / 2;
    }

    @Override
    public void addAll(long[] fingerprints, long[] weights, int from, int to) {
        addAll(new Run(fingerprints, weights, from, to));
    }

    /** With a seed, only the top half of a reversible fingerprint is pseudorandom, and these sketches need all of it to be. */
    @Override
    public void addAll(Run run) {
        for (int from = run.from(); from < run.to(); from += mixed.length) {
            int size = Math.min(mixed.length, run.to() - from);
            for (int row = 0; row < size; row++) {
                mixed[row] = Bits.mix(run.fingerprints()[from + row]);
            }
            Run chunk = new Run(
                    mixed,
                    run.weights() == null ? null : Arrays.copyOfRange(run.weights(), from, from + size),
                    0,
                    size);
            for (Sketch sketch : sketches) {
                sketch.addAll(chunk);
            }
        }
    }

    void merge(ProfileSketches other) {
        for (int index = 0; index < sketches.length; index++) {
            sketches[index].merge(other.sketches[index]);
        }
    }

    double estimate(int index, long rows) {
        return statistic(index).possible((double) rows).clamp(sketches[index].estimate());
    }

    long heapBytes() {
        long bytes = (long) Long.BYTES * mixed.length;
        for (Sketch sketch : sketches) {
            bytes += sketch.heapBytes();
        }
        return bytes;
    }

    void write(ByteWriter out) {
        Stream.of(sketches).forEach(sketch -> sketch.write(out));
    }

    void read(ByteReader in) {
        Stream.of(sketches).forEach(sketch -> sketch.read(in));
    }
}
