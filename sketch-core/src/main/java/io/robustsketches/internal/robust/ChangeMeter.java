package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.distinct.LevelSketch;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.stream.Stream;

/** Measures the rows since a difference estimator's mark, as far as they add to its variance. */
sealed interface ChangeMeter {
    static ChangeMeter start(TurnstilePlan plan, Sketch marked, long salt) {
        return plan.statistic().countsDistinctValues()
                ? new Turnover(
                        (LevelSketch) marked, ((LevelSketch) marked).occupancy().clone())
                : new OwnSketch(plan.statistic().create(plan.meterWidth(), salt), salt);
    }

    static ChangeMeter read(TurnstilePlan plan, Sketch marked, long salt, ByteReader in) {
        if (plan.statistic().countsDistinctValues() && in.version() > 1) {
            int[] atMark = new int[marked.width()];
            in.readPacked(atMark.length, (cell, bits) -> atMark[cell] = (int) bits);
            return new Turnover((LevelSketch) marked, atMark);
        }
        Sketch own = plan.statistic().read(plan.meterWidth(), salt, in);
        // Format version 1 is marked again as it is read, so no rows have come since.
        return in.version() == 1 ? start(plan, marked, salt) : new OwnSketch(own, salt);
    }

    void add(Batch batch);

    /** The sketch that a batch must bring for it, if any. */
    Stream<SketchSlot> slot();

    double weight();

    void write(ByteWriter out);

    /** The paper's: a rough sketch of only those rows. */
    record OwnSketch(Sketch sketch, long salt) implements ChangeMeter {
        @Override
        public void add(Batch batch) {
            batch.addTo(sketch, salt);
        }

        @Override
        public Stream<SketchSlot> slot() {
            return Stream.of(new SketchSlot(salt, sketch.width()));
        }

        @Override
        public double weight() {
            return sketch.estimate();
        }

        @Override
        public void write(ByteWriter out) {
            sketch.write(out);
        }
    }

    /** For F_0, where a row of a value that stays present changes nothing: the values that came or went. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    record Turnover(LevelSketch marked, int[] atMark) implements ChangeMeter {
        @Override
        public void add(Batch batch) {}

        @Override
        public Stream<SketchSlot> slot() {
            return Stream.empty();
        }

        @Override
        public double weight() {
            return marked.turnoverSince(atMark);
        }

        @Override
        public void write(ByteWriter out) {
            out.writePacked(atMark.length, cell -> atMark[cell]);
        }
    }
}
