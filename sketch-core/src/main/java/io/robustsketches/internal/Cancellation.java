package io.robustsketches.internal;

import java.util.concurrent.CancellationException;

/** Lets long loops stop when their query is cancelled, which Trino signals by interrupting its threads. */
public final class Cancellation {
    private static final int LONG_WORK = 1 << 20;

    private Cancellation() {}

    /** Leaves the thread interrupted. */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The thread was interrupted");
        }
    }

    /** For work that is long only on large states, and that a short call should finish even when interrupted. */
    public static void checkIfLong(long steps) {
        if (steps >= LONG_WORK) {
            check();
        }
    }
}
