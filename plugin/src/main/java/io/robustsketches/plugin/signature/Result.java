package io.robustsketches.plugin.signature;

import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.DoubleType;

/** What an aggregate returns. */
public enum Result {
    NUMBER("double"),
    HEAVY_HITTERS("map(T,bigint)"),
    TOP_K(Result.RANKING),
    SKETCH("varbinary");

    public static final String RANKING = "array(row(value T,estimate bigint,lower bigint,upper bigint))";

    private final String sqlType;

    Result(String sqlType) {
        this.sqlType = sqlType;
    }

    public String sqlType() {
        return sqlType;
    }

    /** Over no rows, a number is 0 and anything else NULL. */
    public boolean isNullable() {
        return this != NUMBER;
    }

    public void writeEmpty(BlockBuilder out) {
        if (isNullable()) {
            out.appendNull();
        } else {
            DoubleType.DOUBLE.writeDouble(out, 0);
        }
    }
}
