package io.robustsketches.internal;

import java.util.concurrent.CancellationException;

/** Trino cancels a query by interrupting its threads, and one append may keep a thread for a minute. */
public final class Cancellation {
    private Cancellation() {}

    /** Leaves the thread interrupted. */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("The thread was interrupted");
        }
    }
}
