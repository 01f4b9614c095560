package io.robustsketches.internal.robust;

import io.robustsketches.internal.estimator.Sketch;
import io.robustsketches.internal.estimator.entropy.Entropy;
import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Entropy in the insertion-only framework. It rises and falls, so the clock is the number of rows, and each step
 * publishes the entropy stitched at that moment.
 *
 * <p>The rows since then are a piece with a small share s. By concavity, the whole's entropy is the weighted mean of the
 * two parts', plus between 0 and the binary entropy of s. The piece's own rows × entropy only grows and is needed only
 * roughly, so a few tiny trackers follow it by sketch switching.
 */
final class RobustEntropy implements RobustFramework {

    /** The part of epsilon by which the piece's published value moves at once. */
    static final double INCREMENT = 0.1;

    private static final int PIECE_WIDTH = 32;
    private static final int MAX_INCREMENTS = 64;

    private final InsertionPlan plan;
    private final InsertionFramework framework;
    private final Key key;
    private final Deque<Sketch> pieceTrackers = new ArrayDeque<>();
    private Sketch.@Nullable Running running;
    private long rows;
    private long rowsAtStep;
    private double nextThreshold;
    private int increments;

    RobustEntropy(InsertionPlan plan, InsertionFramework framework, Key key, long rows) {
        this.plan = plan;
        this.framework = framework;
        this.key = key;
        this.rows = rows;
        startPiece();
    }

    private void startPiece() {
        rowsAtStep = rows;
        nextThreshold = plan.threshold(framework.step() + 1);
        increments = 0;
        running = null;
        pieceTrackers.clear();
        double mostRows = Math.max(2, nextThreshold - (double) rows);
        double needed = Math.min(MAX_INCREMENTS, mostRows * StrictMath.log(mostRows) / StrictMath.log(2) / increment());
        while (pieceTrackers.size() < needed) {
            pieceTrackers.add(plan.statistic().create(PIECE_WIDTH, salt(pieceTrackers.size())));
        }
    }

    /**
     * The salt of one of the piece's trackers. Its number is negative, since the steps' own sketches take the others.
     */
    private long salt(int increment) {
        return key.derive(Long.MIN_VALUE + (long) framework.step() * MAX_INCREMENTS + increment);
    }

    private double increment() {
        return INCREMENT * plan.epsilon() * (double) rowsAtStep;
    }

    @Override
    public void add(long fingerprint, long weight) {
        rows += weight;
        framework.add(fingerprint, weight);
        if (leavesStep()) {
            framework.climb(reading -> plan.stepOf((double) rows));
            startPiece();
        } else if (!pieceTrackers.isEmpty()) {
            Sketch watched = pieceTrackers.removeFirst();
            Sketch.Running current = running == null ? watched.running() : running;
            running = current;
            pieceTrackers.forEach(tracker -> tracker.add(fingerprint, weight));
            pieceTrackers.addFirst(watched);
            climbPiece(current.addAndEstimate(fingerprint, weight));
        }
    }

    @Override
    public void append(Batch batch) {
        rows += batch.rows();
        boolean leaves = leavesStep();
        framework.append(batch, reading -> leaves ? plan.stepOf((double) rows) : 0);
        if (leaves) {
            startPiece();
        } else if (!pieceTrackers.isEmpty()) {
            running = null;
            int increment = increments;
            for (Sketch tracker : pieceTrackers) {
                batch.addTo(tracker, salt(increment++));
            }
            climbPiece(pieceTrackers.getFirst().estimate());
        }
    }

    @Override
    public List<SketchSlot> batchSlots(long origin) {
        return Stream.concat(
                        framework.batchSlots(origin).stream(),
                        IntStream.range(increments, increments + pieceTrackers.size())
                                .mapToObj(increment -> new SketchSlot(salt(increment), PIECE_WIDTH)))
                .toList();
    }

    @Override
    public int formatVersion() {
        return framework.formatVersion();
    }

    private boolean leavesStep() {
        return (double) rows >= nextThreshold && plan.stepOf((double) rows) > framework.step();
    }

    private void climbPiece(double pieceEntropy) {
        while (!pieceTrackers.isEmpty()
                && pieceEntropy * (double) (rows - rowsAtStep) >= (increments + 1) * increment()) {
            increments++;
            running = null;
            pieceTrackers.removeFirst();
            pieceEntropy =
                    pieceTrackers.isEmpty() ? 0 : pieceTrackers.getFirst().estimate();
        }
    }

    @Override
    public void coarsen(long nonce) {
        framework.coarsen(nonce);
    }

    @Override
    public double published() {
        double share = (double) (rows - rowsAtStep) / (double) rows;
        double piece = share == 0 ? 0 : (increments + 0.5) * increment() / (double) rows;
        return Math.max(0, framework.stitched() * (1 - share) + piece + Entropy.binary(share) / 2);
    }

    @Override
    public void write(ByteWriter out) {
        framework.write(out);
        out.writeUnsigned(rowsAtStep);
        out.writeUnsigned(rows - rowsAtStep);
        out.writeUnsigned(increments);
        pieceTrackers.forEach(tracker -> tracker.write(out));
    }

    static RobustEntropy read(InsertionPlan plan, InsertionFramework framework, Key key, ByteReader in) {
        long rowsAtStep = in.readAtMost(Long.MAX_VALUE);
        in.check(rowsAtStep > 0, "it has no rows");
        RobustEntropy entropy = new RobustEntropy(plan, framework, key, rowsAtStep);
        entropy.rows += in.readAtMost(Math.min(rowsAtStep, Long.MAX_VALUE - rowsAtStep));
        entropy.increments = (int) in.readAtMost(entropy.pieceTrackers.size());
        for (int increment = 0; increment < entropy.increments; increment++) {
            entropy.pieceTrackers.removeFirst();
        }
        entropy.pieceTrackers.forEach(tracker -> tracker.read(in));
        return entropy;
    }
}
