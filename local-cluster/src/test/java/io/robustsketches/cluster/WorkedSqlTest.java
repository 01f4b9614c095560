package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The scripts in {@code sql/}. */
@Tag("long")
class WorkedSqlTest extends OnSharedCluster {
    private static List<List<List<Object>>> example(String name) throws IOException, SQLException {
        return run(Files.readString(Project.root().resolve("sql/" + name + ".sql")));
    }

    @Test
    void tour() throws Exception {
        // With a seed, the step that fools approx_distinct can be held to epsilon itself.
        String script = Files.readString(Project.root().resolve("sql/tour.sql"));
        List<List<List<Object>>> results = run(script.replace("robust_fp(x, 0)", "robust_fp(x, 0, 0.05, 1)"));
        List<Object> moments = results.get(0).getFirst();
        assertNear(moments.get(0), moments.get(2), 10);
        assertNear(moments.get(1), moments.get(3), 10);
        assertNear(results.get(1).getFirst().get(0), results.get(1).getFirst().get(1), 1.5);
        assertThat(results.get(2)).hasSizeGreaterThan(2).allSatisfy(row -> assertNear(row.get(1), row.get(2), 25));
        assertNear(results.get(3).getFirst().get(0), results.get(3).getFirst().get(1), 20);
        assertThat(results.get(4)).hasSize(4).allSatisfy(row -> assertNear(row.get(1), row.get(2), 20));
        assertThat(results.get(4))
                .as("the framework's answers")
                .anyMatch(row -> (double) row.get(1) != (long) row.get(2));
        List<Object> fooled = results.get(5).getFirst();
        assertThat(fooled).startsWith(1L).endsWith(1_000_000L);
        assertNear(fooled.get(1), 1_000_000, 5);
        List<Object> changed = results.get(6).getFirst();
        assertThat(((Map<?, ?>) changed.getFirst()).keySet()).isEqualTo(Set.of(0L));
        assertNear(((Map<?, ?>) changed.getFirst()).get(0L), changed.getLast(), 2);
    }

    @Test
    void joinSkew() throws Exception {
        List<List<List<Object>>> results = example("join_skew");
        List<Object> skew = results.getFirst().getFirst();
        assertThat(skew.getFirst()).isEqualTo(60.0);
        assertNear(skew.get(1), (24_000.0 * 24_000 + 456_000) * 456_001 / 480_000 / 480_000, 20);
        assertThat(skew.get(2)).isEqualTo(0L);
        List<Object> join = results.getLast().getFirst();
        assertThat((double) join.getFirst())
                .isCloseTo((double) (long) join.getLast(), within(2 * (double) join.get(1)));
        assertThat((double) join.get(1)).as("the margin").isGreaterThan(2.0 * (long) join.getLast());
    }

    @Test
    void retention() throws Exception {
        assertThat(example("retention").getFirst()).hasSize(6).allSatisfy(row -> {
            assertThat((double) row.get(5)).isBetween((double) row.get(3), (double) row.get(4));
            assertThat((double) row.get(4) - (double) row.get(3)).isStrictlyBetween(0.0, 5.0);
        });
    }

    @Test
    void entropyAlarm() throws Exception {
        List<Object> minutes =
                example("entropy_alarm").getFirst().stream().map(List::getFirst).toList();
        assertThat(minutes).startsWith("12:41").endsWith("12:52").hasSize(12);
    }

    @Test
    void quietHeavyHitters() throws Exception {
        List<Object> row = example("quiet_heavy_hitters").getFirst().getFirst();
        assertThat(row.getFirst()).isEqualTo(0L);
        assertThat(((Map<?, ?>) row.getLast()).keySet()).isEqualTo(Set.of("admin"));
    }

    @Test
    void dailyRollups() throws Exception {
        List<List<List<Object>>> results = example("daily_rollups");
        List<Object> week = results.getFirst().getFirst();
        assertThat((double) (long) week.get(3)).isStrictlyBetween((double) week.get(1), (double) week.get(2));
        assertThat((double) week.get(4)).isCloseTo(16.8, within(0.1));
        assertThat(((Map<?, ?>) week.get(5)).keySet()).isEqualTo(Set.of(0L));
        assertNear(results.get(1).getFirst().get(0), results.get(1).getFirst().get(1), 10);
    }

    @Test
    void topPages() throws Exception {
        List<List<List<Object>>> results = example("top_pages");
        assertThat(results.getFirst())
                .extracting(row -> row.get(1))
                .containsExactly(
                        "/shop/item-1", "/shop/item-2", "/shop/item-3", "/help/getting-started", "/shop/item-4");
        assertThat(results.getFirst())
                .allSatisfy(
                        row -> assertThat((long) row.get(5)).isStrictlyBetween((long) row.get(3), (long) row.get(4)));
        assertNear(results.getLast().getFirst().getFirst(), 5000, 2);
    }

    @Test
    void productAnalytics() throws Exception {
        List<List<List<Object>>> results = example("product_analytics");
        assertThat(results.get(0)).hasSize(4).allSatisfy(row -> assertNear(row.get(1), row.get(2), 2));
        assertThat(results.get(1))
                .extracting(row -> (double) row.get(1))
                .zipSatisfy(
                        List.of(100, 80, 60, 40),
                        (percent, exact) -> assertThat(percent).isCloseTo(exact, within(3.0)));
        assertThat(results.get(2)).singleElement().satisfies(row -> {
            assertThat(row.getFirst()).hasToString("2026-03-22");
            assertThat(row.getLast()).isEqualTo(Map.of("/checkout/pay", -3000L, "/error/payment", 3000L));
        });
    }

    @Test
    void publicCounter() throws Exception {
        assertThat(example("public_counter").getFirst()).hasSize(3).allSatisfy(row -> {
            assertNear(row.get(1), row.get(2), 20);
            assertThat((long) row.get(3)).isLessThan(300_000);
        });
    }

    @Test
    void changeLog() throws Exception {
        List<List<List<Object>>> results = example("change_log");
        assertNear(results.getFirst().getFirst().get(0), 10_000, 10);
        assertNear(results.getFirst().getFirst().get(1), 90_000, 10);
        assertNear(results.getLast().getFirst().getFirst(), 90_000, 20);
    }
}
