package io.robustsketches.plugin.aggregation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.robustsketches.internal.format.Bytes;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.Settings;
import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Reservation;
import io.trino.spi.TrinoException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Partial states that do not fit in their row. Nothing tells whether the row will cross the network. So the state stays in
 * this process, and the row gets a ticket. A reader in this process redeems it, and one elsewhere fails at once and says why.
 */
final class ParkedStates {
    /** No real partial state starts with these bytes. */
    private static final byte[] MARK = "\0\0a parked state\0\0".getBytes(UTF_8);

    /** A reader in this process comes within moments, so after this long the ticket has gone elsewhere. */
    private static final Duration LIFETIME = Duration.ofSeconds(30);

    private static final Map<String, Reservation<Bytes>> BY_TICKET = new ConcurrentHashMap<>();

    private ParkedStates() {}

    /** Returns the ticket, which also carries the advice for a reader that cannot redeem it. */
    static Bytes park(Bytes partial, String advice) {
        Reservation<Bytes> parked = Reservation.ofProcess(MemoryBudget.ofProcess(), MemoryBudget.Use.OPTIONAL);
        if (!parked.request(partial.length())) {
            throw tooLarge(advice);
        }
        parked.setValue(Bytes.of(partial.copy()));
        String ticket = new String(MARK, UTF_8) + UUID.randomUUID() + ' ' + advice;
        BY_TICKET.put(ticket, parked);
        CompletableFuture.delayedExecutor(LIFETIME.toSeconds(), TimeUnit.SECONDS)
                .execute(() -> take(ticket));
        return Bytes.of(ticket.getBytes(UTF_8));
    }

    /** The state that some bytes are a ticket for, or the bytes themselves. */
    static Bytes redeem(Bytes bytes) {
        if (bytes.length() < MARK.length
                || bytes.array()[bytes.offset() + 2] != MARK[2]
                || !Arrays.equals(bytes.array(), bytes.offset(), bytes.offset() + MARK.length, MARK, 0, MARK.length)) {
            return bytes;
        }
        String ticket = new String(bytes.copy(), UTF_8);
        Bytes partial = take(ticket);
        if (partial == null) {
            throw tooLarge(ticket.substring(ticket.indexOf(' ', MARK.length) + 1));
        }
        return partial;
    }

    private static @Nullable Bytes take(String ticket) {
        Reservation<Bytes> parked = BY_TICKET.remove(ticket);
        if (parked == null) {
            return null;
        }
        parked.release();
        return parked.value();
    }

    private static TrinoException tooLarge(String advice) {
        return Errors.invalid("The sketches of this query's aggregates together take more than the "
                + Settings.rowBytes() / 1_000_000 + " MB that Trino can send between nodes in one row: "
                + advice + ", or compute fewer aggregates in one query");
    }
}
