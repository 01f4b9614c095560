package io.robustsketches.internal.sliding;

import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.Summand;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.rows.Position;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The stored form of a window's blocks. Their coarse sketches are not stored, but folded again on reading. */
final class BlockFormat {
    private static final int SKETCHED = 0;
    private static final int EXACT = 1;
    private static final int LISTING = 2;

    private BlockFormat() {}

    static void write(ByteWriter out, SlidingPlan plan, BlockLevels blocks) {
        out.writeByte(blocks.isEmpty() ? EXACT : blocks.isSketched(plan) ? SKETCHED : LISTING);
        for (int level = 0; level < blocks.levels().size(); level++) {
            writeLevel(out, plan, blocks.levels().get(level), blocks.blocks().get(level));
        }
    }

    static BlockLevels read(ByteReader in, SlidingPlan plan, long salt) {
        int stage = in.readByte();
        if (stage == EXACT) {
            return BlockLevels.NONE;
        }
        in.check(stage == SKETCHED || (stage == LISTING && plan.listing().isPresent()), "its stage is unknown");
        List<SlidingPlan.Level> levels = stage == LISTING ? plan.levelsFor(0) : plan.levels();
        return new BlockLevels(
                levels,
                levels.stream().map(level -> readLevel(in, plan, level, salt)).toList());
    }

    private static void writeLevel(ByteWriter out, SlidingPlan plan, SlidingPlan.Level level, List<Block> blocks) {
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
                Arrays.stream(listed.fingerprints())
                        .forEach(fingerprint -> out.writeLowBytes(fingerprint, fingerprintBytes(plan)));
            } else {
                writeSketch(out, plan, level, block.content());
            }
        }
    }

    private static void writeSketch(ByteWriter out, SlidingPlan plan, SlidingPlan.Level level, Summand content) {
        if (content instanceof Sketch sketch) {
            sketch.write(out);
            return;
        }
        // The salt has no part in what is written.
        Sketch thawed = plan.statistic().create(level.width(), 0);
        content.addTo(thawed);
        thawed.write(out);
        WorkingMemory.release(thawed.heapBytes());
    }

    private static List<Block> readLevel(ByteReader in, SlidingPlan plan, SlidingPlan.Level level, long salt) {
        List<Block> blocks = new ArrayList<>();
        long previous = 0;
        int count = in.readLength(5);
        WorkingMemory.reserve((long) Block.OVERHEAD_BYTES * count);
        for (int left = count; left > 0; left--) {
            long lastTicks = previous - in.readSigned();
            previous = lastTicks - in.readUnsigned();
            long picos = in.readAtMost((long) Position.PICOS_PER_TICK * Position.PICOS_PER_TICK - 1);
            Position first = new Position(previous, (int) (picos / Position.PICOS_PER_TICK));
            Position last = new Position(lastTicks, (int) (picos % Position.PICOS_PER_TICK));
            long rows = in.readAtMost(Long.MAX_VALUE);
            in.check(rows > 0 && !last.isBefore(first), "a block is empty");
            long used = WorkingMemory.used();
            Summand content = rows <= plan.maxListedRows(level)
                    ? new Block.Listed(readFingerprints(in, plan, (int) rows))
                    : plan.statistic().read(level.width(), salt, in);
            blocks.add(Block.of(first, last, rows, content, plan, salt).freeze());
            WorkingMemory.releaseTo(used + blocks.getLast().heapBytes());
        }
        return blocks;
    }

    private static long[] readFingerprints(ByteReader in, SlidingPlan plan, int count) {
        long[] stored = in.readLongs(count, fingerprintBytes(plan));
        if (plan.listing().isPresent()) {
            Arrays.setAll(stored, row -> Listing.shorten(stored[row]));
        }
        return stored;
    }

    private static int fingerprintBytes(SlidingPlan plan) {
        return plan.listing().isEmpty() ? Long.BYTES : Listing.FINGERPRINT_BYTES;
    }
}
