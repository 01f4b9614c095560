package io.robustsketches.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;

/** Three real event streams, in the folder that the property {@code streams} names. They are not in this repository. */
public final class RealStreams {
    /** Below the limit on a query's length. */
    private static final int LITERAL_LENGTH = 900_000;

    private RealStreams() {}

    /** Their names, or none if there is no such folder. */
    public static List<String> given() {
        return System.getProperty("streams", "").isEmpty()
                ? List.of()
                : List.of("cloudphysics_w106", "nyc_flights_2013", "war_and_peace_words");
    }

    /** Position, value and perhaps time, between tabs. */
    public static List<String> lines(String stream) throws IOException {
        Path file = Path.of(System.getProperty("streams"), stream + ".tsv.gz");
        try (BufferedReader reader =
                new BufferedReader(new InputStreamReader(new GZIPInputStream(Files.newInputStream(file)), UTF_8))) {
            return reader.lines().toList();
        }
    }

    /** Queries that together give its rows as {@code t}, {@code value} and {@code time}. */
    public static List<String> asSelects(String stream) throws IOException {
        List<StringBuilder> chunks = new ArrayList<>();
        for (String line : lines(stream)) {
            if (chunks.isEmpty() || chunks.getLast().length() > LITERAL_LENGTH) {
                chunks.add(new StringBuilder());
            }
            chunks.getLast().append(line.replace("'", "''")).append('\n');
        }
        return chunks.stream()
                .map(chunk ->
                        "SELECT CAST(f[1] AS bigint) AS t, f[2] AS key, from_iso8601_timestamp(element_at(f, 3)) AS time"
                                + " FROM (SELECT split(line, chr(9)) AS f FROM UNNEST(split('" + chunk
                                + "', chr(10))) u(line) WHERE line <> '')")
                .toList();
    }
}
