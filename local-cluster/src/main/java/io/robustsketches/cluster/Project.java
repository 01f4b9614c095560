package io.robustsketches.cluster;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** The files of the checkout that this code was built in. */
public final class Project {
    private Project() {}

    public static Path root() {
        try {
            Path code = Path.of(Project.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            return code.resolve("../../..").normalize();
        } catch (URISyntaxException e) {
            throw new IllegalStateException(e);
        }
    }

    static Path pluginZip() throws IOException {
        try (DirectoryStream<Path> zips = Files.newDirectoryStream(root().resolve("plugin/target"), "*.zip")) {
            Iterator<Path> found = zips.iterator();
            if (!found.hasNext()) {
                throw new IOException("The plugin is not built: run mvn verify");
            }
            return found.next();
        }
    }

    /** Trino's own jars, as the build listed them. */
    static List<Path> trinoJars() throws IOException {
        Path list = root().resolve("local-cluster/target/classpath");
        return Stream.of(Files.readString(list).strip().split(File.pathSeparator))
                .map(Path::of)
                .toList();
    }
}
