package io.robustsketches.plugin.signature;

import io.airlift.slice.Slice;
import io.airlift.slice.Slices;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.summary.Summary;
import io.robustsketches.internal.summary.mergeable.Profile;
import io.robustsketches.internal.summary.mergeable.ProfileSummary;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.type.BigintType;
import io.trino.spi.type.DoubleType;
import io.trino.spi.type.VarbinaryType;
import java.util.List;
import java.util.function.Consumer;

/** What an aggregate returns. */
public enum Result {
    NUMBER("double"),
    HEAVY_HITTERS("map(T,bigint)"),
    TOP_K(Result.RANKING),
    PROFILE("row(row_count bigint,null_count bigint,distinct_count bigint,entropy double,self_join_size double,top "
            + Result.RANKING + ",others_at_most bigint,is_exact boolean)"),
    SKETCH("varbinary");

    public static final String RANKING = "array(row(value T,estimate bigint,lower bigint,upper bigint))";

    private final String sqlType;

    Result(String sqlType) {
        this.sqlType = sqlType;
    }

    public String sqlType() {
        return sqlType;
    }

    /** Over no rows, a number is 0, a profile counts 0, and anything else is NULL. */
    public boolean isNullable() {
        return this != NUMBER && this != PROFILE;
    }

    /** Works the answer out, and returns what appends it. Only the first part can fail for lack of memory. */
    public Consumer<BlockBuilder> read(Summary summary, ValueEncoder encoder) {
        return switch (this) {
            case NUMBER -> {
                double value = summary.estimate().value();
                yield out -> DoubleType.DOUBLE.writeDouble(out, value);
            }
            case HEAVY_HITTERS -> {
                List<HeavyHitter> hitters = summary.heavyHitters(encoder.valueType());
                yield out -> encoder.writeMap(hitters, out);
            }
            case TOP_K -> {
                List<RankedValue> top = summary.topK(((TopKKind) summary.spec().kind()).k(), encoder.valueType());
                yield out -> encoder.writeRanking(top, out);
            }
            case PROFILE -> {
                Profile profile = summary.as(ProfileSummary.TYPE).profile();
                yield out -> encoder.writeProfile(profile, out);
            }
            case SKETCH -> {
                Slice bytes = Slices.wrappedBuffer(summary.toBytes());
                yield out -> VarbinaryType.VARBINARY.writeSlice(out, bytes);
            }
        };
    }

    public void writeEmpty(BlockBuilder out) {
        if (isNullable()) {
            out.appendNull();
        } else if (this == PROFILE) {
            new ValueEncoder(BigintType.BIGINT).writeProfile(Profile.EMPTY, out);
        } else {
            DoubleType.DOUBLE.writeDouble(out, 0);
        }
    }
}
