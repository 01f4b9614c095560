package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedCounts;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import io.robustsketches.internal.rows.ValueType;
import java.util.List;

/** A robust algorithm that is stored between batches. After a failed append, read it again from its bytes. */
public final class MonitorState extends State {
    private final RobustPlan plan;
    private Spec spec;
    private RobustEstimate statistic;
    private RobustHeavyHitters hitters;
    private long gross;

    /** Gives the counts of one batch to a receiver. */
    @FunctionalInterface
    public interface Batch {
        void forEach(Receiver receiver);
    }

    /** Takes an encoded value and its count. */
    @FunctionalInterface
    public interface Receiver {
        void add(byte[] bytes, int offset, int length, long count);
    }

    MonitorState(Spec spec) {
        this.spec = spec;
        this.plan = spec.robustPlan();
        this.statistic = new RobustEstimate(plan.statistic());
        this.hitters = new RobustHeavyHitters(spec.parameters().epsilon(), statistic, new RankedCounts());
    }

    /** An empty monitor, which takes the value type of its first batch. */
    public static MonitorState create(Parameters parameters, Key key) {
        return new MonitorState(new Spec(parameters, ValueType.UNKNOWN, key));
    }

    /** Appends a batch of at most {@code size} counts. */
    public void append(ValueType type, int size, Batch batch) {
        if (size == 0) {
            return;
        }
        if (spec.valueType().equals(ValueType.UNKNOWN)) {
            spec = new Spec(spec.parameters(), type, spec.key());
        } else if (!spec.valueType().equals(type)) {
            throw new SketchException("The counts differ in value type from the monitor: it holds "
                    + spec.valueType().name() + ", and was given " + type.name());
        }
        CountList counts = new CountList(size);
        batch.forEach((bytes, offset, length, count) -> {
            spec.parameters().checkWeight(count);
            gross = Limits.addMagnitude(gross, count);
            if (count != 0) {
                long fingerprint = spec.key().fingerprint(bytes, offset, length);
                counts.add(fingerprint, count);
                if (spec.isHeavyHitters()) {
                    hitters.counts().add(fingerprint, bytes, offset, length, count);
                }
            }
        });
        counts.sort();
        statistic.append(counts);
        if (statistic.exactKeys() > plan.monitorKeys() && !(plan.isCapped() && statistic.exactCountsFit())) {
            startFramework();
        }
        if (spec.isHeavyHitters()) {
            hitters.forget();
        }
    }

    /** Leaves exact counts for good. */
    public void startFramework() {
        statistic.startFramework(plan, spec.key());
    }

    @Override
    public Spec spec() {
        return spec;
    }

    @Override
    public boolean isExact() {
        return statistic.isExact();
    }

    @Override
    public Estimate estimate() {
        Range possible = spec.parameters().deletions()
                ? plan.statistic().possibleAfterDeletions((double) gross)
                : plan.statistic().possible((double) gross);
        double value = statistic.value();
        if (spec.isHeavyHitters()) {
            return (isExact()
                            ? Estimate.exact(value)
                            : Estimate.of(plan.statistic(), value, RobustHeavyHitters.F2_EPSILON, possible))
                    .squareRoot();
        }
        return isExact() ? Estimate.exact(value) : spec.estimate(value, possible);
    }

    @Override
    int formatVersion() {
        return 2;
    }

    @Override
    List<HeavyHitter> listHeavyHitters() {
        return hitters.published();
    }

    @Override
    void writeBody(ByteWriter out, boolean canonical) {
        out.writeUnsigned(gross);
        statistic.write(out);
        if (spec.isHeavyHitters()) {
            hitters.counts().write(out);
        }
    }

    @Override
    void readBody(ByteReader in) {
        gross = in.readAtMost(Long.MAX_VALUE);
        statistic = RobustEstimate.read(in, plan, spec.key(), gross);
        if (spec.isHeavyHitters()) {
            RankedCounts counts = RankedCounts.read(in, spec.key(), gross);
            hitters = new RobustHeavyHitters(spec.parameters().epsilon(), statistic, counts);
        }
    }
}
