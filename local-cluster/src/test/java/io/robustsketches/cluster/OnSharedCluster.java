package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Tests of the packaged plugin through JDBC: on a coordinator and two workers under {@code -Plong}, and else on one node.
 * Most calls have no seed, so each query has a
 * new key; they are checked at twice epsilon, which no run should ever miss. The seeded tests check epsilon itself.
 */
@ExtendWith(OnSharedCluster.Start.class)
abstract class OnSharedCluster {
    static final int RELEASE = Integer.getInteger("server.version");

    static LocalCluster cluster;
    static Sql sql;

    /** Starts one cluster for all classes, which JUnit closes after the last. */
    static class Start implements BeforeAllCallback {
        private static boolean tried;

        @Override
        public void beforeAll(ExtensionContext context) throws Exception {
            if (!tried) {
                tried = true;
                ExtensionContext.Store store = context.getRoot().getStore(ExtensionContext.Namespace.GLOBAL);
                cluster = LocalCluster.start(
                        Integer.getInteger("cluster.workers", 2), 0, Path.of("target/cluster"), List.of("-Xmx3g"));
                store.put(LocalCluster.class, cluster);
                sql = cluster.connect();
                store.put(Sql.class, sql);
            }
            assertThat(sql)
                    .withFailMessage("The cluster did not start: see the first error")
                    .isNotNull();
        }
    }

    /** The rows of each statement that has some. */
    static List<List<List<Object>>> run(String script) throws SQLException {
        List<List<List<Object>>> results = new ArrayList<>();
        for (String statement : Sql.statements(script)) {
            Sql.Result result = sql.run(statement);
            if (!result.columns().isEmpty()) {
                results.add(result.rows());
            }
        }
        return results;
    }

    static void assertNear(Object estimate, Object truth, double percent) {
        assertThat(((Number) estimate).doubleValue())
                .isCloseTo(((Number) truth).doubleValue(), withinPercentage(percent));
    }
}
