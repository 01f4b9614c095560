package io.robustsketches.benchmarks;

import io.robustsketches.cluster.Project;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table of figures, which replaces its marked place in {@code docs}. */
final class Report {
    private final String name;
    private final List<String> lines = new ArrayList<>();

    Report(String name, String... columns) {
        this.name = name;
        System.out.println();
        row((Object[]) columns);
        lines.add("|" + " --- |".repeat(columns.length));
    }

    static Path docs() {
        return Project.root().resolve("docs");
    }

    void row(Object... cells) {
        String line = Stream.of(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |"));
        System.out.println(line);
        lines.add(line);
    }

    void save() throws IOException {
        String opening = "<!-- " + name + " -->\n";
        try (DirectoryStream<Path> pages = Files.newDirectoryStream(docs(), "*.md")) {
            for (Path page : pages) {
                String text = Files.readString(page);
                int start = text.indexOf(opening);
                if (start >= 0) {
                    Files.writeString(
                            page,
                            text.substring(0, start) + opening + String.join("\n", lines) + "\n"
                                    + text.substring(text.indexOf("<!-- end -->", start)));
                    return;
                }
            }
        }
        throw new IOException("No page in " + docs() + " has a place for " + name);
    }

    static String number(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value);
    }

    /** Two fitted lines may meet at an error that no one would ask for. */
    static String crossing(double error) {
        if (error < 0.001) {
            return "below 0.001";
        }
        return error > 1 ? "none below 1" : number(error, 3);
    }

    /** In powers of ten. */
    static String bytes(double bytes) {
        if (bytes < 1e3) {
            return number(bytes, 0) + " B";
        }
        double scaled = bytes < 1e6 ? bytes / 1e3 : bytes / 1e6;
        return number(scaled, scaled < 10 ? 2 : scaled < 100 ? 1 : 0) + (bytes < 1e6 ? " kB" : " MB");
    }
}
