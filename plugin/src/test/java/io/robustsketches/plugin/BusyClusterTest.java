package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.inject.Scopes;
import com.google.inject.multibindings.OptionalBinder;
import io.airlift.configuration.ConfigBinder;
import io.trino.Session;
import io.trino.execution.FailureInjector;
import io.trino.execution.QueryInfo;
import io.trino.execution.TestingFailureInjectionConfig;
import io.trino.execution.TestingFailureInjector;
import io.trino.plugin.exchange.filesystem.FileSystemExchangePlugin;
import io.trino.spi.ErrorType;
import io.trino.spi.QueryId;
import io.trino.testing.QueryRunner;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("long")
class BusyClusterTest {
    private static final String GROUPED =
            "SELECT sum(f), sum(h) FROM (SELECT robust_fp(t, 2) AS f, cardinality(l2_heavy_hitters(t, 0.1)) AS h FROM %s GROUP BY t %% %d)";

    private final Engine engine = Engine.shared();

    @ParameterizedTest
    @CsvSource({
        "5000000,adaptive_partial_aggregation_enabled,true",
        "500000,adaptive_partial_aggregation_enabled,false",
        "500000,prefer_partial_aggregation,false"
    })
    void millionsOfOneRowGroupsAreRight(long groups, String property, String value) {
        assertThat(engine.number(
                        "SELECT sum(f) FROM (SELECT robust_fp(NULLIF(t % 10, 0), 2) AS f FROM " + Engine.numbers(groups)
                                + " GROUP BY t)",
                        property,
                        value))
                .isEqualTo(groups * 0.9);
    }

    @Test
    void underALowMemoryLimitAQueryFailsWithTrinosErrorAndTheNextRuns() {
        String sql = "SELECT sum(f) FROM (SELECT robust_entropy(t) AS f FROM " + Engine.numbers(6_000_000)
                + " GROUP BY t % 200)";
        engine.assertFails(sql, "EXCEEDED_LOCAL_MEMORY_LIMIT", "memory limit", "query_max_memory_per_node", "30MB");
        assertThat(engine.number("SELECT robust_fp(g, 0) FROM events")).isEqualTo(4);
    }

    @Test
    void concurrentQueriesShareNothing() {
        IntFunction<Double> query = seed -> engine.number("SELECT robust_fp(x, 1.5, 0.2, " + seed + ") FROM events");
        List<CompletableFuture<Double>> together = IntStream.range(0, 8)
                .mapToObj(seed -> CompletableFuture.supplyAsync(() -> query.apply(seed), Thread::startVirtualThread))
                .toList();
        assertThat(together.stream().map(CompletableFuture::join).toList())
                .doesNotHaveDuplicates()
                .isEqualTo(IntStream.range(0, 8).mapToObj(query).toList());
    }

    @Test
    void spillingAndUnspecialisedLoopsGiveRightAnswers(@TempDir Path folder) throws Exception {
        try (Engine spilling = new Engine(builder -> builder.setWorkerCount(0)
                .setExtraProperties(Map.of(
                        "spill-enabled", "true",
                        "spiller-spill-path", folder.toString(),
                        "spiller-max-used-space-threshold", "1",
                        "memory-revoking-threshold", "0",
                        "memory-revoking-target", "0",
                        "compiler.specialized-aggregation-loops", "false")))) {
            QueryRunner.MaterializedResultWithPlan result = spilling.runner.executeWithPlan(
                    spilling.runner.getDefaultSession(), GROUPED.formatted(Engine.numbers(400_000), 20_000));
            assertThat(result.result().getMaterializedRows().getFirst().getFields())
                    .containsExactly(4e5, 400_000L);
            assertThat(info(spilling, result.queryId())
                            .getQueryStats()
                            .getSpilledDataSize()
                            .toBytes())
                    .isPositive();
            assertThat(spilling.row(
                            "SELECT sliding_fp(t % 2, t, 3, 4, 0.1, 1, 100), sketch_estimate(sliding_fp_sketch(t % 2, t, 3, 4, 0.1, 1, 100))"
                                    + " FROM " + Engine.numbers(10)))
                    .containsExactly(16.0, 16.0);
        }
    }

    @Test
    void aRetriedTaskArrivesAtTheSameDefaultKey(@TempDir Path folder) throws Exception {
        try (Engine tolerant = new Engine(builder -> builder.setWorkerCount(1)
                .setExtraProperties(Map.of("retry-policy", "TASK", "retry-initial-delay", "50ms"))
                .setAdditionalModule(binder -> {
                    ConfigBinder.configBinder(binder).bindConfig(TestingFailureInjectionConfig.class);
                    OptionalBinder.newOptionalBinder(binder, FailureInjector.class)
                            .setBinding()
                            .to(TestingFailureInjector.class)
                            .in(Scopes.SINGLETON);
                })
                .setAdditionalSetup(runner -> {
                    runner.installPlugin(new FileSystemExchangePlugin());
                    runner.loadExchangeManager("filesystem", Map.of("exchange.base-directories", folder.toString()));
                }))) {
            for (int stage = 0; stage < 4; stage++) {
                tolerant.runner.injectTaskFailure(
                        "retry",
                        stage,
                        0,
                        0,
                        FailureInjector.InjectedFailureType.TASK_FAILURE,
                        Optional.of(ErrorType.INTERNAL_ERROR));
            }
            Session session = Session.builder(tolerant.runner.getDefaultSession())
                    .setTraceToken(Optional.of("retry"))
                    .build();
            // The same 500,000 values from two stages count once only if both have one key.
            QueryRunner.MaterializedResultWithPlan result = tolerant.runner.executeWithPlan(
                    session,
                    "SELECT robust_fp(t, 0, 0.02) FROM (SELECT * FROM %1$s UNION ALL SELECT * FROM %1$s)"
                            .formatted(Engine.numbers(500_000)));
            assertThat((double) result.result().getOnlyValue()).isCloseTo(500_000, withinPercentage(5));
            assertThat(info(tolerant, result.queryId()).getQueryStats().getFailedTasks())
                    .isPositive();
        }
    }

    private static QueryInfo info(Engine engine, QueryId query) {
        return engine.runner.getCoordinator().getQueryManager().getFullQueryInfo(query);
    }
}
