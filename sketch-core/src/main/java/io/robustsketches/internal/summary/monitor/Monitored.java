package io.robustsketches.internal.summary.monitor;

import io.robustsketches.internal.robust.RobustPlan;
import io.robustsketches.internal.summary.Kind;
import java.util.OptionalDouble;

/** A kind of monitor. */
public interface Monitored extends Kind {
    /** The framework that follows its statistic: for heavy hitters, F_2. */
    RobustPlan robustPlan();

    /** The threshold, if it also lists heavy hitters. */
    default OptionalDouble listThreshold() {
        return OptionalDouble.empty();
    }

    /** Fails if a new monitor of this kind could never hold its sketches. A stored one opens all the same. */
    default void checkNew() {}
}
