package io.robustsketches.plugin.signature;

import io.robustsketches.plugin.Errors;
import io.trino.spi.TrinoException;
import io.trino.spi.type.StandardTypes;
import java.util.Locale;

/** An argument of the aggregates, after {@code value}. */
public enum Argument {
    WEIGHT,
    POSITION,
    P,
    K,
    THRESHOLD,
    SPAN,
    EPSILON,
    SEED,
    MAX_DISTINCT;

    public String sqlName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether it must be the same for all rows of a group. */
    public boolean isConstant() {
        return this != WEIGHT && this != POSITION;
    }

    boolean isReal() {
        return sqlType(PositionType.BIGINT).equals(StandardTypes.DOUBLE);
    }

    public String sqlType(PositionType position) {
        return switch (this) {
            case WEIGHT, K, SEED, MAX_DISTINCT -> StandardTypes.BIGINT;
            case P, THRESHOLD, EPSILON -> StandardTypes.DOUBLE;
            case POSITION -> position.sqlType();
            case SPAN -> position == PositionType.BIGINT ? StandardTypes.BIGINT : StandardTypes.INTERVAL_DAY_TO_SECOND;
        };
    }

    /** The error for a NULL, which Trino would otherwise answer by skipping the row. */
    public TrinoException nullError() {
        String range =
                switch (this) {
                    case P -> "0, from 0.1 to 2, or an integer from 3 to 8";
                    case THRESHOLD -> "above 0 and at most 1";
                    case EPSILON -> "at least 0.0001 and below 1";
                    case K -> "from 1 to 10,000";
                    case SPAN -> "above 0";
                    case MAX_DISTINCT -> "at least 1";
                    case WEIGHT, POSITION, SEED -> "a bigint";
                };
        return Errors.invalid(sqlName() + " must be " + range + ", but is NULL");
    }

    /** The error for a constant that is not. */
    public static TrinoException variesError(String sqlName) {
        return Errors.invalid(sqlName + " must be the same for all rows of a group or window frame");
    }
}
