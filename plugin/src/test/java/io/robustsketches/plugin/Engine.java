package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.trino.Session;
import io.trino.client.FailureException;
import io.trino.plugin.memory.MemoryPlugin;
import io.trino.testing.DistributedQueryRunner;
import io.trino.testing.MaterializedRow;
import io.trino.testing.QueryFailedException;
import io.trino.testing.TestingSession;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A distributed Trino in this process, with the plugin and a memory catalog. Its coordinator works too, beside two
 * workers under {@code -Plong}, and else one.
 */
final class Engine implements AutoCloseable {
    private static Engine shared;

    final DistributedQueryRunner runner;

    Engine(Consumer<DistributedQueryRunner.Builder<?>> configure) throws Exception {
        DistributedQueryRunner.Builder<?> builder = DistributedQueryRunner.builder(TestingSession.testSessionBuilder()
                        .setCatalog("memory")
                        .setSchema("default")
                        .build())
                .setWorkerCount(Math.max(1, Integer.getInteger("cluster.workers", 2)));
        configure.accept(builder);
        runner = builder.build();
        runner.installPlugin(new RobustSketchesPlugin());
        runner.installPlugin(new MemoryPlugin());
        runner.createCatalog("memory", "memory", Map.of("memory.max-data-per-node", "1GB"));
    }

    /** One for all tests that need no special configuration. Its table {@code events} is spread over the workers. */
    static synchronized Engine shared() {
        if (shared == null) {
            try {
                shared = new Engine(builder -> {});
            } catch (Exception e) {
                throw new IllegalStateException(e);
            }
            shared.createEvents();
        }
        return shared;
    }

    /** 400,000 rows in 4 groups: one in five from a few heavy values, the rest from 150,000 light ones. */
    void createEvents() {
        rows("CREATE TABLE events AS SELECT t, t % 4 AS g, x, 'value number ' || CAST(x AS varchar) AS s FROM ("
                + "SELECT t, IF(t % 5 = 0, -CAST(1000 / (1 + t % 997) AS bigint), t * 7919 % 187501) AS x FROM "
                + numbers(400_000) + ")");
    }

    /** A table of t from 0, made by several splits. */
    static String numbers(long count) {
        return "(SELECT sequential_number AS t FROM TABLE(sequence(0, " + (count - 1) + ")))";
    }

    /** Session properties come in pairs of name and value. */
    List<List<Object>> rows(String sql, String... properties) {
        Session.SessionBuilder session = Session.builder(runner.getDefaultSession());
        for (int index = 0; index < properties.length; index += 2) {
            session.setSystemProperty(properties[index], properties[index + 1]);
        }
        return runner.execute(session.build(), sql).getMaterializedRows().stream()
                .map(MaterializedRow::getFields)
                .toList();
    }

    List<Object> row(String sql, String... properties) {
        List<List<Object>> rows = rows(sql, properties);
        assertThat(rows).hasSize(1);
        return rows.getFirst();
    }

    Object value(String sql, String... properties) {
        return row(sql, properties).getFirst();
    }

    double number(String sql, String... properties) {
        return ((Number) value(sql, properties)).doubleValue();
    }

    void assertFails(String sql, String errorName, String message, String... properties) {
        assertThatThrownBy(() -> rows(sql, properties))
                .as(sql)
                .isInstanceOfSatisfying(QueryFailedException.class, failure -> {
                    assertThat(failure).hasMessageContaining(message);
                    assertThat(((FailureException) failure.getCause())
                                    .getFailureInfo()
                                    .getErrorInfo()
                                    .getName())
                            .isEqualTo(errorName);
                });
    }

    void assertInvalid(String sql, String message) {
        assertFails(sql, "INVALID_FUNCTION_ARGUMENT", message);
    }

    @Override
    public void close() {
        runner.close();
    }
}
