package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** How Trino holds a type changes between its releases, and a stored sketch must not. */
@Tag("long")
class ValueTypesTest extends OnSharedCluster {
    private static final int NUMBER = 480;
    private static final int VARIANT = 481;

    /** The literals and the stored sketches of the plugin's own tests, for the types that this release has. */
    static Stream<Arguments> types() throws IOException {
        Path resources = Project.root().resolve("plugin/src/test/resources");
        List<String> values = Files.readAllLines(resources.resolve("value-types.txt"));
        List<String> stored = Files.readAllLines(resources.resolve("value-types-v1.txt"));
        return IntStream.range(0, values.size())
                .filter(type -> RELEASE >= NUMBER || !values.get(type).contains("NUMBER"))
                .filter(type -> RELEASE >= VARIANT || !values.get(type).contains("variant"))
                .mapToObj(type -> Arguments.of(values.get(type), stored.get(type)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("types")
    void rowsMeetTheirStoredSketchAndComeBackAsThemselves(String values, String stored) throws SQLException {
        assertThat(sql.run("""
                SELECT sketch_estimate(sketch_union(from_base64('%s'), moment)) / framed,
                  reduce(top, 0, (squares, r) -> squares + r.estimate * sketch_frequency(hitters, r.value).estimate, s -> s) / framed
                FROM (SELECT fp_sketch(x, 2, 0.1, 1) AS moment, l2_heavy_hitters_sketch(x, 0.1, 1) AS hitters,
                        l2_top_k(x, 100) AS top, max(framed) AS framed
                      FROM (SELECT x, robust_fp(x, 2) OVER () AS framed FROM UNNEST(ARRAY[%s, NULL]) v (x)))""".formatted(stored, values)).rows()).containsExactly(List.of(4.0, 1.0));
    }
}
