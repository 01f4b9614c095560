package io.robustsketches.plugin.window;

import io.airlift.slice.Slice;
import io.robustsketches.internal.estimator.second.SecondMoment;
import io.robustsketches.internal.heavy.HeavyHitter;
import io.robustsketches.internal.heavy.LossyCounts;
import io.robustsketches.internal.robust.RobustHeavyHitters;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.trino.spi.block.BlockBuilder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Heavy hitters, against the cutoff of a second moment that is exact or robust. */
final class HeavyHitterAnswer implements FrameAnswer {
    private final FrameRows rows;
    private final StatisticAnswer secondMoment;
    private final RobustHeavyHitters hitters;
    /** Peers, and all rows of {@code OVER ()}, share one answer. */
    private @Nullable List<HeavyHitter> cached;

    HeavyHitterAnswer(HeavyHitterKind kind, FrameRows rows) {
        this.rows = rows;
        this.secondMoment = new StatisticAnswer(SecondMoment.INSTANCE, RobustHeavyHitters::framePlan, rows);
        this.hitters = new RobustHeavyHitters(kind.threshold(), secondMoment.estimate(), new LossyCounts());
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        cached = null;
        Slice value = row.value();
        // The counts come first: the second moment may read other rows, and so overwrite this value.
        hitters.counts()
                .add(
                        row.fingerprint(),
                        value.byteArray(),
                        value.byteArrayOffset(),
                        value.length(),
                        sign * row.weight());
        if (!secondMoment.change(row, number, sign)) {
            return false;
        }
        hitters.forgetIfGrown();
        return true;
    }

    @Override
    public boolean beforeGrowing(WindowColumns partition) {
        return secondMoment.beforeGrowing(partition);
    }

    @Override
    public int entries() {
        return hitters.counts().size();
    }

    @Override
    public long neededBytes() {
        return secondMoment.neededBytes() + hitters.counts().heapBytes();
    }

    @Override
    public void output(BlockBuilder out) {
        if (secondMoment.estimate().value() == 0) {
            out.appendNull();
            return;
        }
        cached = cached == null ? hitters.published() : cached;
        rows.encoder().writeMap(cached, out);
    }
}
