package io.robustsketches.plugin.memory;

import static io.trino.spi.StandardErrorCode.EXCEEDED_LOCAL_MEMORY_LIMIT;

import io.robustsketches.plugin.Settings;
import io.trino.spi.TrinoException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CancellationException;

/**
 * One limit for all {@link Reservation}s of the process.
 *
 * <p>Trino never tells a function that its query has ended. But it names a thread after the split that it is running, so a
 * share has ended once its thread has another name, or its reservation has been collected. That is looked at when room is
 * needed.
 */
public final class MemoryBudget {
    /** How a share is held. */
    public enum Use {
        /** For one call or one page. Others wait for it to end. */
        BRIEF,
        /** For as long as a query runs. It may fill two thirds of the budget, so that brief uses can always go on. */
        LASTING,
        /** Only for speed. It counts as lasting, and is taken back when any other use needs the room. */
        OPTIONAL
    }

    private static final MemoryBudget OF_PROCESS = new MemoryBudget(Settings.memoryBytes());

    /** A cancelled query takes a moment to notice, so a request is refused only after this long without any prospect. */
    private static final Duration GRACE = Duration.ofSeconds(2);

    private static final long POLL_MILLIS = 50;

    private final long capacity;
    private final Set<Share> shares = new LinkedHashSet<>();
    private final Set<Thread> waiting = new HashSet<>();
    private long briefBytes;
    private long lastingBytes;
    private int sharesAfterSweep;

    /** What the budget knows of a reservation. It must not keep the reservation's value alive. */
    static final class Share {
        final WeakReference<Reservation<?>> reservation;
        final Use use;
        final Owner owner;
        long bytes;

        Share(Reservation<?> reservation, Use use, Owner owner) {
            this.reservation = new WeakReference<>(reservation);
            this.use = use;
            this.owner = owner;
        }
    }

    public MemoryBudget(long capacity) {
        this.capacity = capacity;
    }

    public static MemoryBudget ofProcess() {
        return OF_PROCESS;
    }

    public long capacity() {
        return capacity;
    }

    /** What is reserved by queries that are still running, and by caches. */
    public synchronized long reservedBytes() {
        dropEnded();
        return briefBytes + lastingBytes;
    }

    /** Changes a share's size if there is room now. A smaller size always succeeds. */
    synchronized boolean tryResize(Share share, long bytes) {
        if (bytes > 0 && shares.add(share)) {
            dropReplaced(share);
            if (shares.size() > 2 * sharesAfterSweep + 64) {
                dropEnded();
            }
        }
        if (bytes > share.bytes && !makeRoom(share, bytes - share.bytes)) {
            return false;
        }
        setBytes(share, bytes);
        return true;
    }

    /** Waits while another thread is about to free memory. Returns false if there is no such prospect. */
    synchronized boolean resize(Share share, long bytes) {
        if (bytes > (share.use == Use.BRIEF ? capacity : lastingCapacity())) {
            return false;
        }
        waiting.add(Thread.currentThread());
        try {
            for (long lastProspect = System.nanoTime(); !tryResize(share, bytes); wait(POLL_MILLIS)) {
                if (mayGetRoom(share, bytes)) {
                    lastProspect = System.nanoTime();
                } else if (System.nanoTime() - lastProspect > GRACE.toNanos()) {
                    return false;
                }
            }
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("The thread was interrupted");
        } finally {
            waiting.remove(Thread.currentThread());
        }
    }

    /** Whether the request would fit once the threads that are not themselves waiting have ended their brief uses. */
    private boolean mayGetRoom(Share share, long bytes) {
        long freed = shares.stream()
                .filter(other -> other.use == Use.BRIEF && !waiting.contains(other.owner.thread()))
                .mapToLong(other -> other.bytes)
                .sum();
        long optional = shares.stream()
                .filter(other -> other.use == Use.OPTIONAL)
                .mapToLong(other -> other.bytes)
                .sum();
        long more = bytes - share.bytes - optional;
        return freed > 0
                && briefBytes - freed + lastingBytes + more <= capacity
                && (share.use == Use.BRIEF || lastingBytes + more <= lastingCapacity());
    }

    private boolean makeRoom(Share share, long more) {
        if (!fits(share.use, more)) {
            dropEnded();
        }
        if (!fits(share.use, more) && share.use != Use.OPTIONAL) {
            for (Share other : List.copyOf(shares)) {
                if (other.use == Use.OPTIONAL && !fits(share.use, more)) {
                    drop(other);
                }
            }
        }
        return fits(share.use, more);
    }

    private boolean fits(Use use, long more) {
        return briefBytes + lastingBytes + more <= capacity
                && (use == Use.BRIEF || lastingBytes + more <= lastingCapacity());
    }

    private long lastingCapacity() {
        return capacity / 3 * 2;
    }

    private void dropEnded() {
        for (Share share : List.copyOf(shares)) {
            if (share.reservation.refersTo(null) || share.owner.hasEnded()) {
                drop(share);
            }
        }
        sharesAfterSweep = shares.size();
    }

    private void dropReplaced(Share newest) {
        List<Share> alike = shares.stream()
                .filter(share -> share.owner.isSamePlace(newest.owner))
                .toList();
        alike.subList(0, Math.max(0, alike.size() - newest.owner.places())).forEach(this::drop);
    }

    private void drop(Share share) {
        setBytes(share, 0);
        Reservation<?> reservation = share.reservation.get();
        if (reservation != null) {
            reservation.revoke();
        }
    }

    private void setBytes(Share share, long bytes) {
        if (share.use == Use.BRIEF) {
            briefBytes += bytes - share.bytes;
        } else {
            lastingBytes += bytes - share.bytes;
        }
        if (bytes < share.bytes) {
            notifyAll();
        }
        share.bytes = bytes;
        if (bytes == 0) {
            shares.remove(share);
        }
    }

    TrinoException exceeded(long bytes, String advice) {
        return new TrinoException(
                EXCEEDED_LOCAL_MEMORY_LIMIT,
                String.format(
                        Locale.ROOT,
                        "A sketch function needs %,d MB of memory, and this node's budget for them has no room for that."
                                + " It is %,d MB for all queries, of which window frames may hold two thirds."
                                + " %s, run fewer such queries at once, or raise %s in jvm.config",
                        Math.ceilDiv(bytes, 1_000_000),
                        capacity / 1_000_000,
                        advice,
                        Settings.MEMORY));
    }
}
