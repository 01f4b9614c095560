package io.robustsketches.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Real Trino server processes on loopback, which load the packaged plugin through Trino's plugin class loader. They use
 * the configuration in {@code docker/}, with only addresses and folders overridden.
 */
public final class LocalCluster implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";
    private static final Duration START_TIMEOUT = Duration.ofMinutes(5);
    private static final Pattern FATAL_ERROR = Pattern.compile("ERROR\\t.*\\tio\\.trino\\.server\\.Server\\t(.+)");

    private final List<Server> servers = new ArrayList<>();
    private final Installation installation;
    private final Path logs;
    private final List<String> jvmOptions;
    private final int port;

    private record Server(Process process, Path log) {
        String output() throws IOException {
            return new String(Files.readAllBytes(log), UTF_8);
        }

        void checkAlive() throws IOException {
            if (!process.isAlive()) {
                Matcher error = FATAL_ERROR.matcher(output());
                throw new IOException(
                        "Trino did not start: see " + log + (error.find() ? ", which says: " + error.group(1) : ""));
            }
        }
    }

    private LocalCluster(Path logs, int port, List<String> jvmOptions) throws IOException {
        this.jvmOptions = jvmOptions;
        this.installation = Installation.create(Files.createTempDirectory("robust-sketches"));
        this.logs = Files.createDirectories(logs);
        this.port = port == 0 ? freePort() : port;
    }

    /**
     * Starts a coordinator and waits until it can run queries. Without workers, it does the work itself.
     *
     * @param port 0 for any that is free
     */
    public static LocalCluster start(int workers, int port, Path logs, List<String> jvmOptions)
            throws IOException, InterruptedException {
        LocalCluster cluster = new LocalCluster(logs, port, jvmOptions);
        try {
            cluster.launch("coordinator", cluster.port, workers == 0, Map.of());
            for (int worker = 1; worker <= workers; worker++) {
                cluster.launch("worker-" + worker, freePort(), false, Map.of());
            }
            cluster.awaitNodes(workers + 1);
            return cluster;
        } catch (IOException | InterruptedException | RuntimeException e) {
            cluster.close();
            throw e;
        }
    }

    /** One node with a heap of 2.5 GB, spilling, and otherwise Trino's default limits. */
    public static LocalCluster startSmall(Path logs) throws IOException, InterruptedException {
        return start(
                0,
                0,
                logs,
                List.of(
                        "-Xmx2500m",
                        "-Dspill-enabled=true",
                        "-Dspiller-spill-path=spill",
                        "-Dspiller-max-used-space-threshold=1"));
    }

    /** Adds a worker with more variables in its environment. */
    void addWorker(Map<String, String> environment) throws IOException, InterruptedException {
        launch("worker-" + servers.size(), freePort(), false, environment);
        awaitNodes(servers.size());
    }

    /** Where the plugin's zip was unpacked. */
    Path pluginFolder() {
        return installation.plugins().resolve("robust-sketches");
    }

    private void launch(String name, int ownPort, boolean alone, Map<String, String> environment) throws IOException {
        List<Path> classPath = new ArrayList<>(Project.trinoJars());
        classPath.add(Project.root().resolve("local-cluster/target/classes"));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "--enable-native-access=ALL-UNNAMED",
                "--sun-misc-unsafe-memory-access=allow",
                "-Djdk.attach.allowAttachSelf=true",
                "-XX:+UseG1GC",
                "-XX:G1HeapRegionSize=32M",
                "-XX:+ExitOnOutOfMemoryError",
                "-Dconfig=" + installation.config(ownPort == port),
                "-Dnode.id=" + name,
                "-Dnode.environment=docker",
                "-Dnode.bind-ip=" + LOOPBACK,
                "-Dnode.internal-address=" + LOOPBACK,
                "-Dhttp-server.http.port=" + ownPort,
                "-Dhttp-server.log.enabled=false",
                "-Ddiscovery.uri=" + url(),
                "-Dplugin.dir=" + installation.plugins(),
                "-Dcatalog.config-dir=" + installation.catalogs(),
                "-Dnode-scheduler.include-coordinator=" + alone));
        command.addAll(jvmOptions);
        command.addAll(List.of(
                "-cp",
                classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)),
                ServerMain.class.getName()));
        ProcessBuilder server = new ProcessBuilder(command);
        server.environment().put("NO_COLOR", "1");
        server.environment().putAll(environment);
        Path log = logs.resolve(name + ".log");
        server.directory(installation.folder().toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        servers.add(new Server(server.start(), log));
    }

    private void awaitNodes(int nodes) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(START_TIMEOUT);
        while (!hasStarted() || activeNodes() < nodes) {
            for (Server server : servers) {
                server.checkAlive();
            }
            if (Instant.now().isAfter(deadline)) {
                throw new IOException("Trino did not start in time: see the logs in " + logs);
            }
            Thread.sleep(200);
        }
    }

    /** Asking the log, not the port, keeps a client away from whatever else may hold that port. */
    private boolean hasStarted() throws IOException {
        return servers.getFirst().output().contains("SERVER STARTED");
    }

    private long activeNodes() {
        try (Sql sql = connect()) {
            return sql.number("SELECT count(*) FROM system.runtime.nodes WHERE state = 'active'")
                    .longValue();
        } catch (SQLException stillStarting) {
            return 0;
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    public String url() {
        return "http://" + LOOPBACK + ":" + port;
    }

    /** New tables go to the memory connector. */
    public String jdbcUrl() {
        return "jdbc:trino://" + LOOPBACK + ":" + port + "/memory/default?user=sketches";
    }

    public Sql connect() throws SQLException {
        return new Sql(DriverManager.getConnection(jdbcUrl()));
    }

    public boolean isAlive() {
        return servers.stream().allMatch(server -> server.process().isAlive());
    }

    /** The coordinator's heap after a full collection. */
    public long liveHeapBytes() throws IOException {
        Process jcmd = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                        Long.toString(servers.getFirst().process().pid()),
                        "GC.class_histogram")
                .redirectErrorStream(true)
                .start();
        String histogram = new String(jcmd.getInputStream().readAllBytes(), UTF_8);
        Files.writeString(logs.resolve("heap.txt"), histogram);
        Matcher total = Pattern.compile("Total +\\d+ +(\\d+)").matcher(histogram);
        if (!total.find()) {
            throw new IOException("jcmd gave no histogram: " + histogram);
        }
        return Long.parseLong(total.group(1));
    }

    /** Returns when the coordinator has ended. */
    public void awaitExit() throws InterruptedException {
        servers.getFirst().process().waitFor();
    }

    @Override
    public void close() throws IOException {
        servers.forEach(server -> server.process().destroyForcibly());
        servers.forEach(server -> server.process().onExit().join());
        if (Files.exists(installation.folder())) {
            MoreFiles.deleteRecursively(installation.folder(), RecursiveDeleteOption.ALLOW_INSECURE);
        }
    }
}
