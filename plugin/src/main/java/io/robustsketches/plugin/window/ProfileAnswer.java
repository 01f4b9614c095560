package io.robustsketches.plugin.window;

import io.airlift.slice.Slice;
import io.robustsketches.internal.estimator.entropy.Entropy;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.exact.ExactStatistic;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.heavy.TopCounts;
import io.robustsketches.internal.summary.measure.Measure;
import io.robustsketches.internal.summary.mergeable.Profile;
import io.robustsketches.internal.summary.mergeable.ProfileKind;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import java.util.List;

/** The profile of a frame, by exact counts. */
final class ProfileAnswer implements FrameAnswer {
    private final ValueEncoder encoder;
    private final int k;

    /** With one place more, for the bound on the other values. */
    private final TopCounts counts;

    private final ExactStatistic entropy = new ExactStatistic(new Entropy(Measure.DEFAULT_EPSILON));
    private final ExactStatistic squares = new ExactStatistic(SecondMoment.INSTANCE);
    private long nulls;

    ProfileAnswer(ProfileKind kind, FrameRows rows) {
        this.encoder = rows.encoder();
        this.k = kind.k();
        this.counts = new TopCounts(k + 1);
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        if (row.fingerprint() == ProfileKind.NULL_FINGERPRINT) {
            nulls += sign;
        } else {
            Slice value = row.value();
            counts.add(row.fingerprint(), value.byteArray(), value.byteArrayOffset(), value.length(), sign);
            entropy.add(row.fingerprint(), sign);
            squares.add(row.fingerprint(), sign);
        }
        return true;
    }

    @Override
    public void output(BlockBuilder out) {
        List<RankedValue> top = counts.top();
        long others = top.size() > k ? top.removeLast().count().estimate() : 0;
        encoder.writeProfile(
                new Profile(
                        squares.rows() + nulls,
                        nulls,
                        counts.size(),
                        entropy.value(),
                        squares.value(),
                        top,
                        others,
                        true),
                out);
    }

    @Override
    public int entries() {
        return counts.size();
    }

    @Override
    public long neededBytes() {
        return counts.heapBytes() + entropy.neededBytes() + squares.neededBytes();
    }
}
