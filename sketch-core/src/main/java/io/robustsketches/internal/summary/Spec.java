package io.robustsketches.internal.summary;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.SketchException;
import io.robustsketches.internal.Limits;
import io.robustsketches.internal.estimator.Entropy;
import io.robustsketches.internal.estimator.HighMoment;
import io.robustsketches.internal.estimator.Moment;
import io.robustsketches.internal.estimator.Range;
import io.robustsketches.internal.estimator.SecondMoment;
import io.robustsketches.internal.estimator.Statistic;
import io.robustsketches.internal.exact.CountTable;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.heavy.HeavyHitterSketch;
import io.robustsketches.internal.robust.InsertionPlan;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.robust.TurnstilePlan;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.sliding.RecentDistinct;
import io.robustsketches.internal.sliding.SlidingFramework;
import io.robustsketches.internal.sliding.SlidingPlan;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that two states must share in order to merge, and the sizes that follow from it. Many groups share one. */
public final class Spec {
    /** What a sketch for p above 2 may take unless {@code max_distinct} is raised above its default. */
    private static final double DEFAULT_HIGH_MOMENT_BYTES = 128 << 20;
    /** A sliding state must have room for this many doublings of its window beyond the rows that it keeps. */
    private static final int MIN_DOUBLINGS = 2;
    /** A monitor for p above 2 keeps at least this many epochs. */
    private static final int FRAME_EPOCHS = 12;
    /** Past this, the promise is so loose that the normal approximations behind the widths no longer hold. */
    private static final double MAX_SIZING_EPSILON = 0.5;

    private final Parameters parameters;
    private final ValueType valueType;
    private final Key key;
    private final Statistic statistic;
    private final int width;
    private final @Nullable SlidingPlan slidingPlan;

    /** Fails if the parameters ask for too much state. */
    public Spec(Parameters parameters, ValueType valueType, Key key) {
        this.parameters = parameters;
        this.valueType = valueType;
        this.key = key;
        this.statistic = statistic(parameters.deletions());
        boolean sliding = parameters.form() == Parameters.Form.SLIDING;
        double wanted = statistic.sizing().tracker(sizingEpsilon() / Statistic.DEVIATIONS);
        double cells =
                statistic.dependsOnData() ? Math.min(wanted, highMomentBytes() / statistic.heapBytesPerCell()) : wanted;
        this.width = Statistic.toWidth(cells);
        this.slidingPlan = sliding && statistic.slidesByBlocks()
                ? SlidingPlan.create(statistic, sizingEpsilon())
                        .fit(highMomentBytes() / 4, parameters.maxDistinct(), width)
                : null;
        if (parameters.form() == Parameters.Form.MONITOR) {
            RobustPlan plan = robustPlan();
            Limits.checkHeap(plan.heapBytes(), parameters.advice());
            if (plan.cells() * statistic.storedBytesPerCell() > Limits.STORED_BYTES) {
                throw Limits.tooLargeToStore(parameters.advice());
            }
        } else if (sliding) {
            double doubling = slidingPlan == null
                    ? RecentDistinct.heapBytesPerDoubling(sizingEpsilon())
                    : slidingPlan.heapBytesPerDoubling();
            Limits.checkHeap(MIN_DOUBLINGS * doubling, parameters.advice());
        } else {
            Limits.checkHeap(
                    isHeavyHitters()
                            ? HeavyHitterSketch.counterBytes(parameters.epsilon())
                            : cells * statistic.heapBytesPerCell(),
                    parameters.advice());
        }
    }

    private Statistic statistic(boolean deletions) {
        return switch (parameters.measure()) {
            case MOMENT ->
                parameters.p() > 2
                        ? HighMoment.of((int) parameters.p(), parameters.maxDistinct())
                        : Moment.of(parameters.p(), sizingEpsilon(), deletions);
            case ENTROPY -> new Entropy(sizingEpsilon());
            case HEAVY_HITTERS -> SecondMoment.INSTANCE;
        };
    }

    private double sizingEpsilon() {
        return isHeavyHitters() ? RobustHeavyHitters.F2_EPSILON : Math.min(MAX_SIZING_EPSILON, parameters.epsilon());
    }

    private double highMomentBytes() {
        return parameters.maxDistinct() > Parameters.DEFAULT_MAX_DISTINCT
                ? Double.POSITIVE_INFINITY
                : DEFAULT_HIGH_MOMENT_BYTES;
    }

    public Parameters parameters() {
        return parameters;
    }

    public ValueType valueType() {
        return valueType;
    }

    public Key key() {
        return key;
    }

    public Statistic statistic() {
        return statistic;
    }

    public boolean isHeavyHitters() {
        return parameters.measure() == Parameters.Measure.HEAVY_HITTERS;
    }

    /** The framework behind a growing frame, which has room for one epoch where a monitor needs many. */
    public InsertionPlan framePlan() {
        return new InsertionPlan(statistic(false), sizingEpsilon(), FRAME_EPOCHS * highMomentBytes());
    }

    /** The framework behind a monitor. */
    public RobustPlan robustPlan() {
        return parameters.maxTwists() > 0
                ? new TurnstilePlan(statistic, sizingEpsilon(), parameters.maxTwists())
                : new InsertionPlan(statistic(false), sizingEpsilon(), highMomentBytes());
    }

    public Summary newSummary() {
        return switch (parameters.form()) {
            case MERGEABLE -> isHeavyHitters() ? new HeavyHitterSummary(this) : new FrequencySummary(this);
            case SLIDING ->
                new SlidingSummary(
                        this,
                        slidingPlan == null
                                ? new RecentDistinct(sizingEpsilon(), parameters.span())
                                : new SlidingFramework(slidingPlan, parameters.span(), salt()));
            case MONITOR -> throw new SketchException("Monitors do not merge: append each batch with sketch_append");
        };
    }

    public RowBatch newBatch() {
        return new RowBatch(key, valueType, isHeavyHitters(), parameters.form() == Parameters.Form.SLIDING);
    }

    public int width() {
        return width;
    }

    long salt() {
        return key.derive(0);
    }

    /** The most exact counts that are no larger than the sketch. */
    public int exactKeys() {
        return Math.min(Limits.EXACT_KEYS, CountTable.keysWithin(statistic.heapBytes(width)));
    }

    Estimate estimate(double reading, Range possible) {
        return Estimate.of(statistic, reading, parameters.epsilon(), possible);
    }

    /** The SQL name of the first thing in which the two differ. */
    public Optional<String> firstDifference(Spec other) {
        if (equals(other)) {
            return Optional.empty();
        }
        if (parameters.form() != other.parameters.form() || parameters.measure() != other.parameters.measure()) {
            return Optional.of("kind");
        }
        Map<String, Object> theirs = other.parameters.arguments();
        return parameters.arguments().entrySet().stream()
                .filter(argument -> !argument.getValue().equals(theirs.get(argument.getKey())))
                .map(Map.Entry::getKey)
                .findFirst()
                .or(() -> Optional.of(
                        !parameters.equals(other.parameters)
                                ? "kind"
                                : valueType.equals(other.valueType) ? "seed" : "value type"));
    }

    public void checkMergeable(Spec other) {
        firstDifference(other).ifPresent(difference -> {
            throw new SketchException("The sketches differ in " + difference + ", and cannot be combined"
                    + (difference.equals("seed") ? "" : ": " + this + " and " + other));
        });
    }

    void write(ByteWriter out) {
        parameters.write(out);
        out.writeBytes(valueType.name().getBytes(UTF_8));
        out.writeBoolean(valueType.isWord());
        out.writeLong(key.low());
        out.writeLong(key.high());
    }

    static Spec read(ByteReader in, Specs specs) {
        Parameters parameters = Parameters.read(in);
        ValueType valueType = new ValueType(new String(in.readBytes(), UTF_8), in.readBoolean());
        in.check(
                valueType.name().chars().allMatch(letter -> letter >= ' ' && letter != '"' && letter != '\\'),
                "its value type is no name");
        return specs.get(parameters, valueType, new Key(in.readLong(), in.readLong()));
    }

    boolean matches(Parameters otherParameters, ValueType otherType, Key otherKey) {
        return parameters.equals(otherParameters) && valueType.equals(otherType) && key.equals(otherKey);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Spec spec && matches(spec.parameters, spec.valueType, spec.key));
    }

    @Override
    public int hashCode() {
        return Objects.hash(parameters, valueType, key);
    }

    @Override
    public String toString() {
        return parameters.kind() + " of " + valueType.name() + " " + parameters.arguments();
    }
}
