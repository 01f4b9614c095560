package io.robustsketches.internal.summary;

import io.robustsketches.SketchException;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/**
 * What a user asked for, checked and in a normal form, so that equal requests are equal records. The order of each
 * enum's constants is part of the stored format.
 *
 * @param epsilon for heavy hitters, the threshold
 * @param maxDistinct 0 unless p is above 2
 * @param deletions whether p = 0 or 1 needs its larger sketch, which takes negative weights
 * @param span in ticks; 0 unless the form is sliding
 * @param maxTwists 0 unless this is a monitor with deletions
 */
@SuppressWarnings("EnumOrdinal")
public record Parameters(
        Form form,
        Measure measure,
        double p,
        double epsilon,
        long maxDistinct,
        boolean deletions,
        Positions positions,
        long span,
        long maxTwists) {
    public static final double DEFAULT_EPSILON = 0.05;
    public static final long DEFAULT_MAX_DISTINCT = 10_000_000;

    /** Below this, no sketch fits in memory, and planning one would itself take long. */
    private static final double MIN_EPSILON = 0.0001;

    /** How a state is used. */
    public enum Form {
        MERGEABLE,
        SLIDING,
        MONITOR
    }

    /** What it tells. */
    public enum Measure {
        MOMENT,
        ENTROPY,
        HEAVY_HITTERS
    }

    /** What its positions are. Times are in microseconds, and a date is its midnight. */
    public enum Positions {
        NONE,
        BIGINT,
        TIMESTAMP,
        TIMESTAMP_WITH_TIME_ZONE
    }

    public static Parameters moment(double p, double epsilon, long maxDistinct, boolean weighted) {
        if (!(p == 0 || (p >= 0.1 && p <= 2) || (p >= 3 && p <= 8 && p == Math.rint(p)))) {
            throw new SketchException("p must be 0, from 0.1 to 2, or an integer from 3 to 8, but is " + p);
        }
        if (maxDistinct < 1) {
            throw new SketchException("max_distinct must be at least 1, but is " + maxDistinct);
        }
        boolean deletions = weighted && (p == 0 || p == 1);
        return mergeable(Measure.MOMENT, Math.abs(p), checkEpsilon(epsilon), p > 2 ? maxDistinct : 0, deletions);
    }

    public static Parameters entropy(double epsilon) {
        return mergeable(Measure.ENTROPY, 0, checkEpsilon(epsilon), 0, false);
    }

    public static Parameters heavyHitters(double threshold) {
        if (!(threshold > 0 && threshold <= 1)) {
            throw new SketchException("threshold must be above 0 and at most 1, but is " + threshold);
        }
        return mergeable(Measure.HEAVY_HITTERS, 0, threshold, 0, false);
    }

    private static Parameters mergeable(
            Measure measure, double p, double epsilon, long maxDistinct, boolean deletions) {
        return new Parameters(Form.MERGEABLE, measure, p, epsilon, maxDistinct, deletions, Positions.NONE, 0, 0);
    }

    private static double checkEpsilon(double epsilon) {
        if (!(epsilon >= MIN_EPSILON && epsilon < 1)) {
            throw new SketchException(
                    "epsilon must be at least 0.0001 and below 1, and its state at most 256 MB, but is " + epsilon);
        }
        return epsilon;
    }

    public Parameters sliding(Positions kind, long spanTicks) {
        checkSpan(spanTicks);
        if (measure == Measure.HEAVY_HITTERS) {
            throw new SketchException("Heavy hitters have no sliding form");
        }
        return new Parameters(Form.SLIDING, measure, p, epsilon, maxDistinct, false, kind, spanTicks, 0);
    }

    static void checkSpan(long spanTicks) {
        if (spanTicks <= 0) {
            throw new SketchException("span must be above 0");
        }
    }

    public Parameters monitor() {
        return new Parameters(Form.MONITOR, measure, p, epsilon, maxDistinct, false, Positions.NONE, 0, 0);
    }

    public Parameters monitor(long twists) {
        if (twists < 1) {
            throw new SketchException("max_twists must be at least 1, but is " + twists);
        }
        if (measure != Measure.MOMENT || p > 2) {
            throw new SketchException("max_twists needs p from 0 to 2: nothing else takes deletions");
        }
        return new Parameters(Form.MONITOR, measure, p, epsilon, 0, true, Positions.NONE, 0, twists);
    }

    /** Fails for a negative weight that this state cannot take. */
    public void checkWeight(long weight) {
        if (weight >= 0 || takesDeletions()) {
            return;
        }
        if (form == Form.MONITOR && measure == Measure.MOMENT && p <= 2) {
            throw new SketchException("A count is negative, but the monitor was created without max_twists");
        }
        throw new SketchException("A weight must be at least 0, but is " + weight
                + ": only the weighted moments with p from 0 to 2 take deletions");
    }

    boolean takesDeletions() {
        return deletions || (form == Form.MERGEABLE && measure == Measure.MOMENT && p > 0 && p != 1 && p <= 2);
    }

    /** The name of the SQL function that builds such a state. */
    public String kind() {
        String statistic =
                switch (measure) {
                    case MOMENT -> "fp";
                    case ENTROPY -> "entropy";
                    case HEAVY_HITTERS -> "l2_heavy_hitters";
                };
        return switch (form) {
            case MERGEABLE -> statistic + (deletions ? "_sketch_weighted" : "_sketch");
            case SLIDING -> "sliding_" + statistic + "_sketch";
            case MONITOR -> (measure == Measure.HEAVY_HITTERS ? "" : "robust_") + statistic + "_monitor";
        };
    }

    /** The arguments that matter, by their SQL names. Times are in microseconds. */
    public Map<String, Object> arguments() {
        Map<String, Object> arguments = new LinkedHashMap<>();
        if (measure == Measure.MOMENT) {
            arguments.put("p", p);
        }
        arguments.put(measure == Measure.HEAVY_HITTERS ? "threshold" : "epsilon", epsilon);
        if (maxDistinct > 0 && form != Form.MONITOR) {
            arguments.put("max_distinct", maxDistinct);
        }
        if (form == Form.SLIDING) {
            arguments.put("position", positions.name().toLowerCase(Locale.ROOT).replace('_', ' '));
            arguments.put("span", span);
        }
        if (maxTwists > 0) {
            arguments.put("max_twists", maxTwists);
        }
        return arguments;
    }

    /** What to change when the state is too large. */
    String advice() {
        if (measure == Measure.HEAVY_HITTERS) {
            return "raise threshold, or use shorter values";
        }
        return "raise epsilon"
                + (p > 2 && form != Form.MONITOR ? ", or lower max_distinct" : "")
                + (form == Form.SLIDING ? ", or shorten span" : "")
                + (maxTwists > 0 ? ", or lower max_twists" : "");
    }

    void write(ByteWriter out) {
        out.writeByte(form.ordinal());
        out.writeByte(measure.ordinal());
        out.writeDouble(epsilon);
        if (measure == Measure.MOMENT) {
            out.writeDouble(p);
            out.writeUnsigned(maxDistinct);
            out.writeBoolean(deletions);
        }
        if (form == Form.SLIDING) {
            out.writeByte(positions.ordinal());
            out.writeUnsigned(span);
        } else if (form == Form.MONITOR) {
            out.writeUnsigned(maxTwists);
        }
    }

    /** Goes through the same checks as a user's arguments. */
    static Parameters read(ByteReader in) {
        Form form = in.readChoice(Form.values());
        Measure measure = in.readChoice(Measure.values());
        double epsilon = in.readDouble();
        Parameters base =
                switch (measure) {
                    case MOMENT -> moment(in.readDouble(), epsilon, Math.max(1, in.readUnsigned()), in.readBoolean());
                    case ENTROPY -> entropy(epsilon);
                    case HEAVY_HITTERS -> heavyHitters(epsilon);
                };
        return switch (form) {
            case MERGEABLE -> base;
            case SLIDING -> base.sliding(in.readChoice(Positions.values()), in.readUnsigned());
            case MONITOR -> {
                long twists = in.readUnsigned();
                yield twists == 0 ? base.monitor() : base.monitor(twists);
            }
        };
    }
}
