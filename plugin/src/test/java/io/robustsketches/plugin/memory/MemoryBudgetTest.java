package io.robustsketches.plugin.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import io.robustsketches.internal.WorkingMemory;
import io.robustsketches.internal.exact.CountTable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private static final long MB = 1 << 20;

    private final MemoryBudget budget = new MemoryBudget(90 * MB);

    private Reservation<String> reserve(MemoryBudget.Use use, long bytes) {
        Reservation<String> reservation = Reservation.ofSplit(budget, use);
        reservation.require(bytes, "Use less");
        reservation.setValue("state");
        return reservation;
    }

    @Test
    void whatIsOnlyForSpeedGivesWay() {
        Reservation<String> cache = reserve(MemoryBudget.Use.OPTIONAL, 40 * MB);
        assertThat(Reservation.ofSplit(budget, MemoryBudget.Use.OPTIONAL).request(40 * MB))
                .isFalse();
        assertThat(cache.value()).isNotNull();
        Reservation<String> frame = reserve(MemoryBudget.Use.LASTING, 40 * MB);
        assertThat(cache.value()).isNull();
        assertThat(frame.value()).isNotNull();
    }

    @Test
    void aFrameFailsAloneAndLeavesRoomForBriefUses() {
        Reservation<String> frame = reserve(MemoryBudget.Use.LASTING, 55 * MB);
        assertThatThrownBy(() -> reserve(MemoryBudget.Use.LASTING, 10 * MB))
                .hasMessageContainingAll("Use less", "robust-sketches.max-memory");
        assertThat(reserve(MemoryBudget.Use.BRIEF, 29 * MB).value()).isNotNull();
        assertThat(frame.value()).isNotNull();
    }

    @Test
    void aShareEndsWhenItsThreadRunsAnotherSplit() {
        String name = Thread.currentThread().getName();
        Thread.currentThread().setName("a split");
        Reservation<String> ended = reserve(MemoryBudget.Use.LASTING, 50 * MB);
        Thread.currentThread().setName(name);
        assertThat(reserve(MemoryBudget.Use.LASTING, 50 * MB).value()).isNotNull();
        assertThat(ended.value()).isNull();
    }

    /** Each needs 66 of the 90 MB, and both hold 36 before either asks for the rest. */
    @Test
    void callsThatWouldWaitForEachOtherTakeTurns() throws Exception {
        CountDownLatch halfway = new CountDownLatch(2);
        AtomicInteger starts = new AtomicInteger();
        Callable<Long> call = () -> Metered.compute(budget, () -> {
            starts.incrementAndGet();
            WorkingMemory.reserve(36 * MB);
            halfway.countDown();
            Uninterruptibles.awaitUninterruptibly(halfway);
            WorkingMemory.reserve(30 * MB);
            return budget.reservedBytes();
        });
        try (ExecutorService threads = Executors.newFixedThreadPool(2)) {
            for (Future<Long> reserved : threads.invokeAll(List.of(call, call))) {
                assertThat(reserved.get()).isBetween(64 * MB, 90 * MB);
            }
        }
        assertThat(starts).hasValueGreaterThan(2);
        assertThat(budget.reservedBytes()).isZero();
    }

    @Test
    void anInterruptedCallStopsAtItsNextAllocation() {
        assertThatThrownBy(() -> Metered.compute(budget, () -> {
                    Thread.currentThread().interrupt();
                    return new CountTable(100_000);
                }))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void aCacheIsChargedAndGivesWay() {
        BudgetedCache<String, Long> cache = new BudgetedCache<>(budget, 50 * MB, Duration.ofHours(1), bytes -> bytes);
        cache.offer("large", 40 * MB);
        assertThat(cache.get("large")).isEqualTo(40 * MB);
        assertThat(budget.reservedBytes()).isBetween(40 * MB, 45 * MB);
        Reservation<String> frame = reserve(MemoryBudget.Use.LASTING, 40 * MB);
        assertThat(cache.get("large")).isNull();
        cache.offer("large", 40 * MB);
        assertThat(cache.get("large")).isNull();
        assertThat(frame.value()).isNotNull();
    }
}
