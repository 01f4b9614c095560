package io.robustsketches.internal.sliding;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The stored form of one level's blocks. Gauges are folded again on reading. */
final class BlockFormat {
    private BlockFormat() {}

    static void write(ByteWriter out, List<Block> blocks) {
        out.writeUnsigned(blocks.size());
        long previous = 0;
        for (Block block : blocks) {
            out.writeSigned(previous - block.last().ticks());
            out.writeUnsigned(block.last().ticks() - block.first().ticks());
            out.writeUnsigned((long) block.first().picos() * Position.PICOS_PER_TICK
                    + block.last().picos());
            out.writeUnsigned(block.rows());
            previous = block.first().ticks();
            if (block.content() instanceof Block.Listed listed) {
                Arrays.stream(listed.fingerprints()).forEach(out::writeLong);
            } else {
                ((Block.Sketched) block.content()).sketch().write(out);
            }
        }
    }

    static List<Block> read(ByteReader in, SlidingPlan plan, SlidingPlan.Level level, long salt) {
        List<Block> blocks = new ArrayList<>();
        long previous = 0;
        for (int left = in.readLength(5); left > 0; left--) {
            long lastTicks = previous - in.readSigned();
            previous = lastTicks - in.readUnsigned();
            long picos = in.readAtMost((long) Position.PICOS_PER_TICK * Position.PICOS_PER_TICK - 1);
            Position first = new Position(previous, (int) (picos / Position.PICOS_PER_TICK));
            Position last = new Position(lastTicks, (int) (picos % Position.PICOS_PER_TICK));
            long rows = in.readAtMost(Long.MAX_VALUE);
            in.check(rows > 0 && !last.isBefore(first), "a block is empty");
            Block.Content content = rows <= plan.maxListedRows(level)
                    ? new Block.Listed(in.readLongs((int) rows))
                    : new Block.Sketched(plan.statistic().read(level.width(), salt, in));
            blocks.add(Block.of(first, last, rows, content, plan, salt));
        }
        return blocks;
    }
}
