package io.robustsketches.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** What all nodes of a cluster know, and nobody else. It keeps the default key from following from the query id alone. */
final class ClusterSecret {
    static final String VARIABLE = "ROBUST_SKETCHES_SECRET";
    /** In a jar of its own, which the build draws anew for each zip. */
    private static final String RESOURCE = "/robust-sketches.secret";

    private ClusterSecret() {}

    /** The variable where it is set, else the zip's. Empty, with a warning, if there is neither. */
    static String find(@Nullable String variable) {
        if (variable != null && !variable.isEmpty()) {
            return variable;
        }
        try (InputStream packaged = ClusterSecret.class.getResourceAsStream(RESOURCE)) {
            if (packaged != null) {
                return new String(packaged.readAllBytes(), UTF_8);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot read the plugin's secret.jar: unzip the plugin again", e);
        }
        System.getLogger(ClusterSecret.class.getName())
                .log(
                        System.Logger.Level.WARNING,
                        "robust-sketches has no secret, so whoever can guess query ids can choose values that fool"
                                + " its aggregates. Set " + VARIABLE + " to one random text on every node.");
        return "";
    }
}
