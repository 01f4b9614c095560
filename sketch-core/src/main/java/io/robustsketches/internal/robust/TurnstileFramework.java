package io.robustsketches.internal.robust;

import io.robustsketches.SketchException;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.rows.CountList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The paper's Algorithms 3 and 4, for streams with deletions. Deletions can make any prefix significant again, so the
 * sketches for all twists start together. A twist is spent when the watched reading leaves the band around the
 * published answer, in either direction. One is also spent when the rows since the estimator's mark outweigh what it
 * was sized for, even if the statistic has not moved.
 */
final class TurnstileFramework implements RobustFramework {
    private final TurnstilePlan plan;
    private final Key key;
    private final Deque<DifferenceEstimator> coming = new ArrayDeque<>();
    /** One for each marked step. */
    private final Map<Integer, ChangeMeter> meters = new TreeMap<>();

    private double published;

    private TurnstileFramework(TurnstilePlan plan, Key key) {
        this.plan = plan;
        this.key = key;
    }

    static TurnstileFramework start(TurnstilePlan plan, Key key, ExactStatistic counts) {
        return start(plan, key, Batch.of(counts.table().sorted()), counts.value(), 0);
    }

    /** Step 0 has no other use, so its tracker gives the first answer, and no twist is spent on that. */
    static TurnstileFramework start(TurnstilePlan plan, Key key, Batch prefix) {
        DifferenceEstimator first = estimator(plan, key, 0, prefix);
        plan.checkErrorBound(first.reading(), first.errorBound());
        return start(plan, key, prefix, first.reading(), first.errorBound());
    }

    private static TurnstileFramework start(
            TurnstilePlan plan, Key key, Batch prefix, double value, double errorBound) {
        TurnstileFramework framework = new TurnstileFramework(plan, key);
        for (int step = 1; step <= plan.lastStep(); step++) {
            framework.coming.add(estimator(plan, key, step, prefix));
        }
        framework.publish(0, value, errorBound);
        return framework;
    }

    private static DifferenceEstimator estimator(TurnstilePlan plan, Key key, int step, Batch prefix) {
        long salt = key.derive(step);
        Sketch sketch = plan.statistic().create(plan.width(step), salt);
        prefix.addTo(sketch, salt);
        return new DifferenceEstimator(step, 0, salt, sketch);
    }

    @Override
    public List<SketchSlot> batchSlots(long origin) {
        return Stream.concat(
                        coming.stream()
                                .map(own ->
                                        new SketchSlot(own.salt(), own.sketch().width())),
                        meters.values().stream().flatMap(ChangeMeter::slot))
                .toList();
    }

    @Override
    public void add(long fingerprint, long weight) {
        CountList row = new CountList(1);
        row.add(fingerprint, weight);
        append(Batch.of(row));
    }

    @Override
    public void append(Batch batch) {
        coming.forEach(estimator -> batch.addTo(estimator.sketch(), estimator.salt()));
        meters.values().forEach(meter -> meter.add(batch));
        while (true) {
            DifferenceEstimator watched = coming.getFirst();
            int step = watched.step();
            double reading = watched.reading();
            if (isOverloaded(step, reading)) {
                // The estimator over the next larger span was marked no later, and is wider.
                spendUpTo(step + plan.epochs().span(step) - 1);
                continue;
            }
            double errorBound = watched.errorBound();
            plan.checkErrorBound(reading, errorBound);
            if (plan.isInBand(reading, published)) {
                return;
            }
            spendUpTo(step);
            publish(step, reading, errorBound);
        }
    }

    private boolean isOverloaded(int step, double reading) {
        ChangeMeter meter = meters.get(step);
        return meter != null && meter.weight() > plan.share(plan.epochs().span(step)) * Math.min(reading, published);
    }

    private void spendUpTo(int step) {
        if (step > plan.maxTwists()) {
            throw new SketchException(
                    "The monitor has used up its " + plan.maxTwists()
                            + " twists, and cannot take this batch: start a new one from the current rows, with a larger max_twists");
        }
        while (coming.getFirst().step() <= step) {
            meters.remove(coming.removeFirst().step());
        }
    }

    private void publish(int reached, double value, double errorBound) {
        published = value;
        for (DifferenceEstimator estimator : coming) {
            int step = estimator.step();
            if (plan.epochs().isMarkedAt(step, reached) && !meters.containsKey(step)) {
                estimator.mark(value, errorBound);
                meters.put(step, ChangeMeter.start(plan, estimator.sketch(), key.derive(-step)));
            }
        }
    }

    @Override
    public double published() {
        return published;
    }

    @Override
    public int formatVersion() {
        return plan.formatVersion();
    }

    @Override
    public long twistsSpent() {
        return coming.getFirst().step() - 1L;
    }

    @Override
    public void write(ByteWriter out) {
        out.writeUnsigned(twistsSpent());
        out.writeDouble(published);
        for (DifferenceEstimator estimator : coming) {
            estimator.sketch().write(out);
            ChangeMeter meter = meters.get(estimator.step());
            if (meter != null) {
                estimator.writeMark(out);
                meter.write(out);
            }
        }
    }

    static TurnstileFramework read(TurnstilePlan plan, Key key, ByteReader in) {
        TurnstileFramework framework = new TurnstileFramework(plan, key);
        int spent = (int) in.readAtMost(plan.maxTwists());
        framework.published = in.readDouble();
        for (int step = spent + 1; step <= plan.lastStep(); step++) {
            DifferenceEstimator estimator = new DifferenceEstimator(
                    step, 0, key.derive(step), plan.statistic().read(plan.width(step), key.derive(step), in));
            if (plan.epochs().isMarkedAt(step, spent)) {
                estimator.readMark(in);
                framework.meters.put(step, ChangeMeter.read(plan, estimator.sketch(), key.derive(-step), in));
            }
            framework.coming.add(estimator);
        }
        if (in.version() == 1) {
            DifferenceEstimator.markAgain(framework.coming, plan.epochs(), spent);
        }
        return framework;
    }
}
