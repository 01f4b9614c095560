package io.robustsketches.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/** A folder laid out as the Docker image is: the plugin's zip unpacked beside the connectors, and their catalogs. */
record Installation(Path folder) {
    private static final String CONNECTORS = "io.trino.plugin.memory.MemoryPlugin\nio.trino.plugin.tpch.TpchPlugin\n";

    static Installation create(Path folder) throws IOException {
        Installation installation = new Installation(folder);
        installation.unzip(Project.pluginZip());
        linkPlugin(installation.plugins().resolve("connectors"), Project.trinoJars(), CONNECTORS);
        return installation;
    }

    Path plugins() {
        return folder.resolve("plugin");
    }

    Path catalogs() {
        return Project.root().resolve("docker/catalog");
    }

    Path config(boolean coordinator) {
        return Project.root()
                .resolve("docker")
                .resolve(coordinator ? "coordinator" : "worker")
                .resolve("config.properties");
    }

    private void unzip(Path zip) throws IOException {
        try (FileSystem archive = FileSystems.newFileSystem(zip);
                Stream<Path> entries = Files.walk(archive.getPath("/"))) {
            for (Path entry : entries.filter(Files::isRegularFile).toList()) {
                Path target = plugins().resolve(entry.toString().substring(1));
                Files.createDirectories(target.getParent());
                Files.copy(entry, target);
            }
        }
    }

    /** The connectors' jars on Maven lack the service entry and the dependencies that their plugin folders have. */
    static void linkPlugin(Path connectors, List<Path> jars, String classNames) throws IOException {
        Files.createDirectories(connectors);
        int number = 0;
        for (Path jar : jars) {
            Files.createSymbolicLink(connectors.resolve(number++ + "-" + jar.getFileName()), jar);
        }
        try (JarOutputStream services =
                new JarOutputStream(Files.newOutputStream(connectors.resolve("services.jar")))) {
            services.putNextEntry(new JarEntry("META-INF/services/io.trino.spi.Plugin"));
            services.write(classNames.getBytes(UTF_8));
        }
    }
}
