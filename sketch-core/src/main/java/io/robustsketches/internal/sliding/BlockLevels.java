package io.robustsketches.internal.sliding;

import io.robustsketches.internal.rows.Position;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The same rows cut into blocks once for each level: the plan's levels, its {@link Listing}'s one, or none yet. */
record BlockLevels(List<SlidingPlan.Level> levels, List<List<Block>> blocks) {
    static final BlockLevels NONE = new BlockLevels(List.of(), List.of());

    boolean isEmpty() {
        return levels.isEmpty();
    }

    boolean isSketched(SlidingPlan plan) {
        return levels.equals(plan.levels());
    }

    List<Block> finest() {
        return isEmpty() ? List.of() : blocks.getLast();
    }

    long rows() {
        return finest().stream().mapToLong(Block::rows).sum();
    }

    long heapBytes() {
        return blocks.stream().flatMap(List::stream).mapToLong(Block::heapBytes).sum();
    }

    /** Without the blocks that have left the window. */
    BlockLevels after(Position edge) {
        return new BlockLevels(
                levels,
                blocks.stream()
                        .map(level -> level.stream()
                                .filter(block -> !block.isOutside(edge))
                                .toList())
                        .toList());
    }

    /** A listing's blocks are as fine as any level's, so each level can start from them. */
    BlockLevels at(List<SlidingPlan.Level> wanted, SlidingPlan plan, long salt) {
        if (levels.equals(wanted)) {
            return this;
        }
        if (isEmpty()) {
            return new BlockLevels(wanted, Collections.nCopies(wanted.size(), List.of()));
        }
        return new BlockLevels(
                wanted,
                wanted.stream()
                        .map(level -> finest().stream()
                                .map(block -> block.at(level, plan, salt))
                                .toList())
                        .toList());
    }

    /** Both must have the same levels. */
    BlockLevels plus(BlockLevels other) {
        return new BlockLevels(
                levels,
                IntStream.range(0, levels.size())
                        .mapToObj(level -> Stream.concat(blocks.get(level).stream(), other.blocks.get(level).stream())
                                .toList())
                        .toList());
    }
}
