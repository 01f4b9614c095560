package io.robustsketches.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** What {@code ./demo} runs once everything is built. */
public final class Demo {
    private static final String USAGE = """
            ./demo                  a tour of the functions
            ./demo "SELECT ..."     run your own statements, separated by semicolons
            ./demo FILE.sql         run a script, such as one from sql/
            ./demo --serve [PORT]   keep Trino running for the CLI or JDBC""";
    private static final List<String> JVM_OPTIONS = List.of("-Xmx4g");

    private Demo() {}

    public static void main(String[] args) throws InterruptedException {
        boolean serve = args.length > 0 && args[0].equals("--serve");
        if (serve
                ? args.length > 2 || (args.length == 2 && !isPort(args[1]))
                : args.length > 1 || (args.length == 1 && args[0].matches("--?\\w*"))) {
            System.err.println(USAGE);
            System.exit(args[0].matches("-h|--help") ? 0 : 2);
        }
        try {
            if (serve) {
                serve(args.length == 2 ? Integer.parseInt(args[1]) : 0);
            } else {
                run(args.length == 0 ? Project.root().resolve("sql/tour.sql").toString() : args[0]);
            }
        } catch (IOException | SQLException e) {
            System.err.println(
                    "Error: " + String.valueOf(e.getMessage()).replaceFirst("^Query failed \\(#\\w+\\): ", ""));
            System.exit(1);
        }
    }

    private static boolean isPort(String text) {
        return text.matches("\\d{1,5}") && Integer.parseInt(text) < 1 << 16;
    }

    private static LocalCluster start(int port) throws IOException, InterruptedException {
        Path logs = Project.root().resolve("local-cluster/target/demo");
        System.err.println("Starting Trino on loopback. Its log is " + logs.resolve("coordinator.log"));
        return LocalCluster.start(0, port, logs, JVM_OPTIONS);
    }

    private static void run(String argument) throws IOException, InterruptedException, SQLException {
        boolean isFile =
                argument.matches("[^\\n]*\\.sql") && !argument.matches("(?i)\\s*(select|with|show|describe)\\s.*");
        if (isFile && !Files.isReadable(Path.of(argument))) {
            throw new IOException("Cannot read " + argument);
        }
        // Editors on Windows may start a file with a byte-order mark.
        String script = isFile
                ? new String(Files.readAllBytes(Path.of(argument)), UTF_8).replaceFirst("^\uFEFF", "")
                : argument;
        List<String> statements = Sql.statements(script);
        if (statements.isEmpty()) {
            throw new IOException("There is no SQL to run");
        }
        try (LocalCluster cluster = start(0);
                Sql sql = cluster.connect()) {
            for (String statement : statements) {
                if (isFile) {
                    System.out.println("\n" + statement + ";\n");
                }
                Sql.Result result = sql.run(statement);
                if (!result.columns().isEmpty()) {
                    System.out.println(Table.format(result));
                }
            }
        }
    }

    private static void serve(int port) throws IOException, InterruptedException {
        LocalCluster cluster = start(port);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try {
                cluster.close();
            } catch (IOException e) {
                System.err.println("Could not clean up: " + e.getMessage());
            }
        }));
        System.out.printf(
                "Trino is running, with the catalogs memory and tpch. Ctrl-C stops it.%n"
                        + "  CLI:   trino --server %s --catalog memory --schema default%n"
                        + "  JDBC:  %s%n",
                cluster.url(), cluster.jdbcUrl());
        cluster.awaitExit();
    }
}
