package io.robustsketches.testing;

import io.robustsketches.SketchException;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.robust.RobustEstimate;
import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.rows.CountList;
import java.util.stream.LongStream;

/** A monitor of F_0 that spends most of its twists: each batch opens a varying number of ids, and closes earlier ones. */
public record OpenSessions(double epsilon, int maxTwists) {
    private static final int OPEN_BATCHES = 24;

    /** The largest relative error after any batch, until the twists or three batches for each are used up. */
    public double worstError(long seed) {
        RobustPlan plan = Measured.moment(0).turnstile(epsilon, maxTwists).robustPlan();
        Key key = Key.fromSeed(seed);
        RobustEstimate estimate = new RobustEstimate(plan.statistic());
        estimate.startFramework(plan, key);
        long[] firstId = new long[3 * maxTwists + 1];
        double worst = 0;
        for (int batch = 0; batch + 1 < firstId.length; batch++) {
            firstId[batch + 1] = firstId[batch] + (long) (30 * (1 + 0.8 * Math.sin(Math.PI * batch / 48)));
            int oldest = Math.max(0, batch + 1 - OPEN_BATCHES);
            CountList changes = new CountList(120);
            LongStream.range(firstId[batch], firstId[batch + 1]).forEach(id -> changes.add(key.fingerprint(id), 1));
            LongStream.range(firstId[Math.max(0, oldest - 1)], firstId[oldest])
                    .forEach(id -> changes.add(key.fingerprint(id), -1));
            try {
                estimate.append(changes);
            } catch (SketchException outOfTwists) {
                break;
            }
            worst = Math.max(worst, Math.abs(estimate.value() / (double) (firstId[batch + 1] - firstId[oldest]) - 1));
        }
        return worst;
    }
}
