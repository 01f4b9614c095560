package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.robustsketches.SketchBuilder;
import io.robustsketches.Values;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.monitor.MonitorState;
import io.robustsketches.testing.Measured;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sketches and monitors in Iceberg tables on local files, through a restart of the server. */
@Tag("lake")
class LakeTest {
    private static final String DAY =
            "fp_sketch(t, 0, 0.05, 7) AS users, l2_heavy_hitters_sketch(IF(t % 50 = 0, -1, t), 0.2, 7) AS pages";

    @TempDir
    Path folder;

    private LocalCluster start() throws IOException, InterruptedException {
        return LocalCluster.start(
                0,
                0,
                Path.of("target/lake"),
                List.of(
                        "-Xmx4g",
                        "-Dplugin.dir=plugin," + folder.resolve("plugin"),
                        "-Dcatalog.config-dir=" + folder.resolve("catalog")));
    }

    @BeforeEach
    void installIceberg() throws IOException {
        List<Path> jars = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(Path::of)
                .filter(jar -> Files.isRegularFile(jar) && !jar.startsWith(Project.root()))
                .toList();
        Installation.linkPlugin(folder.resolve("plugin/iceberg"), jars, "io.trino.plugin.iceberg.IcebergPlugin");
        Files.writeString(Files.createDirectories(folder.resolve("catalog")).resolve("lake.properties"), """
                connector.name=iceberg
                iceberg.catalog.type=TESTING_FILE_METASTORE
                iceberg.allowed-extra-properties=*
                hive.metastore.catalog.dir=local:///
                fs.local.enabled=true
                local.location=%s
                """.formatted(
                        Files.createDirectories(folder.resolve("data"))));
    }

    private static String append(int from, int to) {
        return "sketch_append(state, (SELECT map_agg(t, 1000000000) FROM TABLE(sequence(%d, %d)) s (t)))"
                .formatted(from, to);
    }

    @Test
    void sketchesAndAMonitorSurviveARestart() throws Exception {
        Object before;
        try (LocalCluster cluster = start();
                Sql sql = cluster.connect()) {
            sql.run("CREATE SCHEMA lake.site");
            sql.run("CREATE TABLE lake.site.daily AS SELECT t / 30000 AS day, " + DAY
                    + " FROM TABLE(sequence(0, 299999)) s (t) GROUP BY 1");
            // With a known key, so that the test is the same every time.
            byte[] empty = MonitorState.create(Measured.moment(2).monitor(0.05), Key.fromSeed(1))
                    .toBytes();
            sql.run("CREATE TABLE lake.site.monitors AS SELECT 'skew' AS name, " + literal(empty) + " AS state");
            sql.run("UPDATE lake.site.monitors SET state = " + append(1, 1_200_000));
            before = sql.number("SELECT sketch_estimate(state) FROM lake.site.monitors");
            assertKeyIsInFootersButNotInManifests(sql);
        }
        try (LocalCluster cluster = start();
                Sql sql = cluster.connect()) {
            assertThat(sql.number("SELECT sketch_estimate(state) FROM lake.site.monitors"))
                    .isEqualTo(before);
            sql.run(
                    "MERGE INTO lake.site.monitors m USING (SELECT 'skew' AS name, map_agg(t, 1000000000) AS counts FROM TABLE(sequence(1, 200000)) s (t)) b"
                            + " ON m.name = b.name WHEN MATCHED THEN UPDATE SET state = sketch_append(state, counts)");
            assertThat(sql.run(
                                    "SELECT sketch_estimate(state), length(state), json_extract_scalar(sketch_describe(state), '$.exact') FROM lake.site.monitors")
                            .rows())
                    .singleElement()
                    .satisfies(row -> {
                        assertThat((double) row.get(0)).isCloseTo(1.8e24, withinPercentage(5));
                        assertThat((long) row.get(1)).isGreaterThan(3_000_000);
                        assertThat(row.get(2)).isEqualTo("false");
                    });

            SketchBuilder<Long> fromJava = SketchBuilder.fp(Values.BIGINT, 0, 0.05, 7);
            LongStream.range(250_000, 400_000).forEach(fromJava::add);
            sql.run("INSERT INTO lake.site.daily VALUES (10, "
                    + literal(fromJava.build().toBytes()) + ", NULL)");
            List<Object> rolled = sql.run(
                            "SELECT sketch_estimate(sketch_merge(users)), sketch_top_k(sketch_merge(pages), 1, 0)[1].value FROM lake.site.daily")
                    .rows()
                    .getFirst();
            assertThat(rolled)
                    .containsExactly(
                            sql.number(
                                    "SELECT sketch_estimate(fp_sketch(t % 400000, 0, 0.05, 7)) FROM TABLE(sequence(0, 449999)) s (t)"),
                            -1);
        }
    }

    /** The daily job of the manual. */
    private static String dailyJob(int day) {
        return "UPDATE lake.jobs.monitors SET loaded_through = %1$d, state = sketch_append(state, (SELECT sketch_batch((SELECT state FROM lake.jobs.monitors), t %% 1000) FROM TABLE(sequence(1, 20000000)) s (t))) WHERE loaded_through = %1$d - 1"
                .formatted(day);
    }

    @Test
    void aDailyJobIsSafeToRetryAndToRunTwiceAtOnce() throws Exception {
        try (LocalCluster cluster = start();
                Sql sql = cluster.connect();
                Sql rival = cluster.connect();
                ExecutorService writers = Executors.newFixedThreadPool(2)) {
            sql.run("CREATE SCHEMA lake.jobs");
            sql.run(
                    "CREATE TABLE lake.jobs.monitors AS SELECT 0 AS loaded_through, robust_fp_monitor(1, 0.1) AS state");
            sql.run(dailyJob(1));
            sql.run(dailyJob(1));
            List<Future<Sql.Result>> both = writers.invokeAll(
                    List.<Callable<Sql.Result>>of(() -> sql.run(dailyJob(2)), () -> rival.run(dailyJob(2))));

            assertThat(both)
                    .filteredOn(writer -> writer.state() == Future.State.FAILED)
                    .singleElement()
                    .satisfies(loser -> assertThat(loser.exceptionNow()).hasMessageContaining("Failed to commit"));
            assertThat(sql.run("SELECT loaded_through, sketch_estimate(state) FROM lake.jobs.monitors")
                            .rows())
                    .containsExactly(List.of(2, 4e7));
        }
    }

    /** Iceberg copies Parquet's smallest and largest values into its manifests, where {@code $partitions} shows them. */
    private void assertKeyIsInFootersButNotInManifests(Sql sql) throws SQLException, IOException {
        sql.run(
                "CREATE TABLE lake.site.metrics WITH (extra_properties ="
                        + " MAP(ARRAY['write.metadata.metrics.default'], ARRAY['full'])) AS SELECT fp_sketch(1, 0, 0.05, 7) AS sketch");
        // The key starts at byte 23 or later.
        assertThat(sql.number("SELECT length(data.sketch.min) FROM lake.site.\"metrics$partitions\"")
                        .intValue())
                .isEqualTo(16);

        List<Object> row = sql.run("SELECT sketch, \"$path\" FROM lake.site.metrics")
                .rows()
                .getFirst();
        byte[] file =
                Files.readAllBytes(folder.resolve("data").resolve(((String) row.get(1)).replaceFirst("^local:/+", "")));
        int end = file.length - 8;
        int footer = ByteBuffer.wrap(file).order(ByteOrder.LITTLE_ENDIAN).getInt(end);
        assertThat(Arrays.copyOfRange(file, end - footer, end)).containsSequence((byte[]) row.getFirst());
    }

    private static String literal(byte[] bytes) {
        return "from_base64('" + Base64.getEncoder().encodeToString(bytes) + "')";
    }
}
