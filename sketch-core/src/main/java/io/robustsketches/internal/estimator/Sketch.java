package io.robustsketches.internal.estimator;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.CountSink;
import io.robustsketches.internal.rows.Run;
import java.util.Optional;

/**
 * A fixed-size summary of a frequency vector. Read once it is the paper's tracker; read before and after a piece of the
 * stream it is a difference estimator, whose variance is proportional to the piece's share over the width.
 */
public interface Sketch extends CountSink, Summand {
    void add(long fingerprint, long weight);

    /** Each sketch has a loop of its own, where the JIT sees one class and inlines {@link #add}. */
    @Override
    void addAll(long[] fingerprints, long[] weights, int from, int to);

    /** Adds a sketch with the same salt, whose width is this one's or a multiple of it. */
    void merge(Sketch other);

    @Override
    default void addTo(Sketch target) {
        target.merge(this);
    }

    /** A faster way in for a stream that is many times as long as the sketch is wide, if there is one. */
    default Optional<Accumulator> newAccumulator() {
        return Optional.empty();
    }

    /** What {@link #newAccumulator} would take. */
    default long accumulatorBytes() {
        return 0;
    }

    double estimate();

    /** By how much the estimate grows when a piece is added, given the sketch of both. */
    default double difference(Sketch piece, Sketch both) {
        return both.estimate() - estimate();
    }

    /** A biased estimate that is never negative, for comparing shares in a sketch too narrow to be accurate. */
    default double mass() {
        return estimate();
    }

    /**
     * A 99% bound on the absolute error that the width does not limit, computed from the counters: collisions for p
     * above 2, and rounding after deletions.
     */
    default double errorBound() {
        return 0;
    }

    /** How far the truth may lie above the estimate besides epsilon, in the statistic's own unit. */
    default double possibleUndercount() {
        return 0;
    }

    /** Starts keeping the estimate up to date at constant cost a row. Rows must then arrive only through it. */
    Running running();

    /**
     * Rounds its counters at random, far below their noise, to save stored bytes. It must take no deletions afterwards.
     */
    default void coarsen(double epsilon, long nonce) {}

    /** Doubles the width without changing the estimate. Only a sketch of F_2 can. */
    default void widen() {
        throw new UnsupportedOperationException();
    }

    int width();

    void write(ByteWriter out);

    /** Overwrites an empty sketch of the right width. */
    void read(ByteReader in);

    /** Holds rows back from a sketch, in a form that is cheaper to add to. The sketch must not be read until they are flushed. */
    interface Accumulator {
        void addAll(Run run);

        void flush();

        long heapBytes();
    }

    /** A sketch's estimate, row by row. */
    @FunctionalInterface
    interface Running {
        double addAndEstimate(long fingerprint, long weight);
    }
}
