package io.robustsketches.plugin.window;

import io.airlift.slice.Slice;
import io.robustsketches.internal.heavy.RankedValue;
import io.robustsketches.internal.heavy.TopCounts;
import io.robustsketches.internal.summary.mergeable.TopKKind;
import io.robustsketches.plugin.value.ValueEncoder;
import io.trino.spi.block.BlockBuilder;
import java.util.List;

/** The most frequent values of a frame, by exact counts. */
final class TopKAnswer implements FrameAnswer {
    private final ValueEncoder encoder;
    private final TopCounts counts;

    TopKAnswer(TopKKind kind, FrameRows rows) {
        this.encoder = rows.encoder();
        this.counts = new TopCounts(kind.k());
    }

    @Override
    public boolean change(FrameRow row, int number, int sign) {
        Slice value = row.value();
        counts.add(row.fingerprint(), value.byteArray(), value.byteArrayOffset(), value.length(), sign * row.weight());
        return true;
    }

    @Override
    public void output(BlockBuilder out) {
        List<RankedValue> top = counts.top();
        if (top.isEmpty()) {
            out.appendNull();
        } else {
            encoder.writeRanking(top, out);
        }
    }

    @Override
    public int entries() {
        return counts.size();
    }

    @Override
    public long neededBytes() {
        return counts.heapBytes();
    }
}
