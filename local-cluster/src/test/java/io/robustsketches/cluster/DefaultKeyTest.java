package io.robustsketches.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.rows.ValueType;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.io.InputStream;
import java.security.MessageDigest;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.LongStream;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The key of a call without a seed. These tests come last, as the last of them spoils the cluster. */
@Order(Integer.MAX_VALUE)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class DefaultKeyTest extends OnSharedCluster {
    private static final String UNSEEDED = "SELECT robust_fp(t / 2, 2) FROM TABLE(sequence(0, 3999999)) s (t)";

    @Test
    void bothWorkersDeriveOneKeyForEveryFunction() throws SQLException {
        sql.run("CREATE TABLE spread AS SELECT t, IF(t % 100 = 0, -1, t % 500000) AS x"
                + " FROM (SELECT sequential_number AS t FROM TABLE(sequence(1, 4000000)))");
        Sql.Result result = sql.run(
                "SELECT robust_fp(x, 0), robust_fp(x, 1.5), robust_entropy(x), sliding_fp(x, t, 0.5, 2000000, 0.2),"
                        + " l2_heavy_hitters(x, 0.5)[-1], robust_fp(x, 3, 0.2), sketch_estimate(fp_sketch(x, 2, 0.05, sketch_seed())) AS marker FROM spread");
        List<Object> row = result.rows().getFirst();
        assertNear(row.get(0), 495_001, 10);
        assertNear(row.get(1), 495_000 * Math.pow(8, 1.5) + Math.pow(40_000, 1.5), 10);
        assertThat((double) row.get(2)).isCloseTo(0.99 * Math.log(500_000) / Math.log(2) + 0.0664, within(0.1));
        assertNear(row.get(3), 495_000 * 2 + Math.sqrt(20_000), 40);
        assertNear(row.get(4), 40_000, 10);
        assertNear(row.get(5), 6.4e13, 10);
        assertNear(row.get(6), 495_000 * 64 + 1.6e9, 10);
        assertThat(sql.number(
                        "SELECT count(DISTINCT node_id) FROM system.runtime.tasks JOIN system.runtime.queries USING (query_id)"
                                + " WHERE query LIKE '%AS marker FROM spread' AND processed_input_rows > 100000"))
                .isEqualTo(2L);
    }

    /** What F_2 of four million values comes to under the key that a query id and a secret give. */
    private static double underKey(String queryId, String secret) throws Exception {
        byte[] digest = MessageDigest.getInstance("SHA-256").digest((queryId + '/' + secret).getBytes(UTF_8));
        Key key = new Key(Words.get(digest, 0), Words.get(digest, Long.BYTES)).forOneQuery();
        Feeder feeder = new Feeder(new Spec(Measured.moment(2).plain(0.05), ValueType.BIGINT, key));
        LongStream.range(0, 4_000_000).forEach(row -> feeder.add(row / 2));
        return feeder.summary().estimate().value();
    }

    @Test
    void theDefaultKeyNeedsTheZipsSecretAndNotJustTheQueryId() throws Exception {
        Sql.Result result = sql.run(UNSEEDED);
        Object answer = result.rows().getFirst().getFirst();
        try (JarFile jar =
                        new JarFile(cluster.pluginFolder().resolve("secret.jar").toFile());
                InputStream secret = jar.getInputStream(jar.getEntry("robust-sketches.secret"))) {
            assertThat(underKey(result.queryId(), new String(secret.readAllBytes(), UTF_8)))
                    .isEqualTo(answer);
        }
        assertThat(underKey(result.queryId(), "")).isNotEqualTo(answer);
    }

    @Test
    @Order(Integer.MAX_VALUE)
    void aWorkerWithAnotherSecretFailsTheQueryAndSaysWhatToDo() throws Exception {
        cluster.addWorker(Map.of("ROBUST_SKETCHES_SECRET", "another"));
        assertThatThrownBy(() -> sql.run(UNSEEDED.replace("3999999", "19999999")))
                .hasMessageContaining("install the very same zip on every node");
    }
}
