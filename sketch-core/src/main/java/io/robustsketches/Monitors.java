package io.robustsketches;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.internal.summary.measure.EntropyMeasure;
import io.robustsketches.internal.summary.measure.MomentMeasure;
import io.robustsketches.internal.summary.monitor.HeavyHitterMonitorKind;
import io.robustsketches.internal.summary.monitor.MonitorKind;
import io.robustsketches.internal.summary.monitor.Monitored;
import io.robustsketches.internal.summary.monitor.TurnstileKind;
import io.robustsketches.internal.summary.stored.Stored;
import java.util.Map;

/**
 * Creates and feeds monitors: sketches whose answers may be shown to those who choose the next rows.
 *
 * <pre>{@code
 * StoredSketch monitor = Monitors.fp(0, 0.1);
 * StoredSketch batch = SketchBuilder.batch(Values.VARCHAR, monitor).add("ann").add("bob").build();
 * monitor = Monitors.appendBatch(monitor, batch);
 * double signers = monitor.estimate();
 * }</pre>
 *
 * <p>For 95 streams in 100, every answer is within epsilon, even if each batch was chosen after seeing all earlier
 * answers. That needs the monitor's bytes to stay secret, and answers to be published from one line of states only.
 */
public final class Monitors {
    private Monitors() {}

    /**
     * Creates a monitor of F_p for streams without deletions, as {@code robust_fp_monitor} does.
     *
     * @param p 0 for distinct values, from 0.1 to 2, or an integer from 3 to 8
     * @param epsilon the relative error, from 0.0001 to below 1
     * @return an empty monitor with a random key
     * @throws SketchException if an argument is out of range, or the monitor could not fit in 63 MB
     */
    public static StoredSketch fp(double p, double epsilon) {
        return create(new MonitorKind(MomentMeasure.of(p, epsilon)));
    }

    /**
     * Creates a monitor of F_p that takes negative counts.
     *
     * @param p 0, or from 0.1 to 2
     * @param epsilon the relative error, from 0.0001 to below 1
     * @param maxTwists how often its answer may move by half of epsilon; its size is proportional to this
     * @return an empty monitor with a random key
     * @throws SketchException if an argument is out of range, or the monitor could not fit in 63 MB
     */
    public static StoredSketch fp(double p, double epsilon, long maxTwists) {
        return create(TurnstileKind.of(MomentMeasure.of(p, epsilon), maxTwists));
    }

    /**
     * Creates a monitor of Shannon entropy, as {@code robust_entropy_monitor} does.
     *
     * @param epsilon the error in bits, from 0.0001 to below 1
     * @return an empty monitor with a random key
     * @throws SketchException if an argument is out of range, or the monitor could not fit in 63 MB
     */
    public static StoredSketch entropy(double epsilon) {
        return create(new MonitorKind(new EntropyMeasure(epsilon)));
    }

    /**
     * Creates a monitor of heavy hitters, as {@code l2_heavy_hitters_monitor} does.
     *
     * @param threshold the share of L2 from which a value is listed, from 0.0045 to 1
     * @return an empty monitor with a random key
     * @throws SketchException if an argument is out of range, or the monitor could not fit in 63 MB
     */
    public static StoredSketch heavyHitters(double threshold) {
        return create(new HeavyHitterMonitorKind(threshold));
    }

    /**
     * Appends exact counts, as {@code sketch_append} of a map does.
     *
     * @param <T> the Java type of the values
     * @param monitor the monitor, which stays as it was
     * @param values the type of the values
     * @param counts by value; negative only for a monitor with twists
     * @return the monitor after the batch
     * @throws SketchException if the counts do not fit the monitor, its twists are used up, or it would pass 63 MB
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static <T> StoredSketch append(StoredSketch monitor, Values<T> values, Map<T, Long> counts) {
        Bytes appended = Stored.append(
                monitor.stored.bytes(),
                values.type,
                counts.size(),
                receiver -> counts.forEach((value, count) -> {
                    byte[] bytes = values.encoder.apply(value);
                    receiver.add(bytes, 0, bytes.length, count);
                }));
        return new StoredSketch(Stored.read(appended));
    }

    /**
     * Appends a batch from {@link SketchBuilder#batch}, as {@code sketch_append} does.
     *
     * @param monitor the monitor, which stays as it was
     * @param batch built for this very state of the monitor
     * @return the monitor after the batch
     * @throws SketchException if the batch is for another monitor or state, the twists are used up, or it would pass 60
     *     MiB
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public static StoredSketch appendBatch(StoredSketch monitor, StoredSketch batch) {
        return new StoredSketch(Stored.read(Stored.append(monitor.stored.bytes(), batch.stored.bytes())));
    }

    private static StoredSketch create(Monitored kind) {
        return new StoredSketch(Stored.newMonitor(kind));
    }
}
