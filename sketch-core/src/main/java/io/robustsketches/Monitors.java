package io.robustsketches;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.MonitorState;
import io.robustsketches.internal.summary.Parameters;
import io.robustsketches.internal.summary.State;
import java.util.Map;

/** Creates and feeds monitors: sketches whose answers may be shown to those who choose the next rows. */
public final class Monitors {
    private Monitors() {}

    /** As {@code robust_fp_monitor}. */
    public static StoredSketch fp(double p, double epsilon) {
        return create(Parameters.moment(p, epsilon, Parameters.DEFAULT_MAX_DISTINCT, false)
                .monitor());
    }

    /** As {@code robust_fp_monitor} with {@code max_twists}, which allows negative counts. */
    public static StoredSketch fp(double p, double epsilon, long maxTwists) {
        return create(Parameters.moment(p, epsilon, Parameters.DEFAULT_MAX_DISTINCT, false)
                .monitor(maxTwists));
    }

    /** As {@code robust_entropy_monitor}. */
    public static StoredSketch entropy(double epsilon) {
        return create(Parameters.entropy(epsilon).monitor());
    }

    /** As {@code l2_heavy_hitters_monitor}. */
    public static StoredSketch heavyHitters(double threshold) {
        return create(Parameters.heavyHitters(threshold).monitor());
    }

    /** As {@code sketch_append}: the monitor after a batch. The one passed in stays as it was. */
    public static <T> StoredSketch append(StoredSketch monitor, Values<T> values, Map<T, Long> counts) {
        MonitorState state = State.read(monitor.toBytes()).asMonitor();
        state.append(
                values.type,
                counts.size(),
                receiver -> counts.forEach((value, count) -> {
                    byte[] bytes = values.encoder.apply(value);
                    receiver.add(bytes, 0, bytes.length, count);
                }));
        return StoredSketch.fromBytes(state.toBytes());
    }

    private static StoredSketch create(Parameters parameters) {
        return StoredSketch.fromBytes(
                MonitorState.create(parameters, Key.random()).toBytes());
    }
}
