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

/** Creates and feeds monitors: sketches whose answers may be shown to those who choose the next rows. */
public final class Monitors {
    private Monitors() {}

    /** As {@code robust_fp_monitor}. */
    public static StoredSketch fp(double p, double epsilon) {
        return create(new MonitorKind(MomentMeasure.of(p, epsilon)));
    }

    /** As {@code robust_fp_monitor} with {@code max_twists}, which allows negative counts. */
    public static StoredSketch fp(double p, double epsilon, long maxTwists) {
        return create(TurnstileKind.of(MomentMeasure.of(p, epsilon), maxTwists));
    }

    /** As {@code robust_entropy_monitor}. */
    public static StoredSketch entropy(double epsilon) {
        return create(new MonitorKind(new EntropyMeasure(epsilon)));
    }

    /** As {@code l2_heavy_hitters_monitor}. */
    public static StoredSketch heavyHitters(double threshold) {
        return create(new HeavyHitterMonitorKind(threshold));
    }

    /** As {@code sketch_append}: the monitor after a batch. The one passed in stays as it was. */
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

    /** As {@code sketch_append} of a batch. */
    public static StoredSketch append(StoredSketch monitor, StoredSketch batch) {
        return new StoredSketch(Stored.read(Stored.append(monitor.stored.bytes(), batch.stored.bytes())));
    }

    private static StoredSketch create(Monitored kind) {
        return new StoredSketch(Stored.newMonitor(kind));
    }
}
