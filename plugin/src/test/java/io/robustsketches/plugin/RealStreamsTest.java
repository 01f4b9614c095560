package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.robustsketches.testing.Measured;
import io.robustsketches.testing.RealStreams;
import io.robustsketches.testing.Tally;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs when the property {@code streams} names the folder of the real event streams. */
@Tag("long")
class RealStreamsTest {
    private static final Set<String> LOADED = new HashSet<>();

    private final Engine engine = Engine.shared();

    private void load(String stream) throws IOException {
        assumeTrue(RealStreams.given().contains(stream), "no folder of streams was given");
        if (LOADED.add(stream)) {
            engine.rows("CREATE TABLE " + stream + " (t bigint, key varchar, time timestamp(3) with time zone)");
            RealStreams.asSelects(stream).forEach(rows -> engine.rows("INSERT INTO " + stream + " " + rows));
        }
    }

    private double exact(String name, String rows) {
        return engine.number(
                "SELECT " + AggregateTest.exact(name) + " FROM (SELECT count(*) AS n FROM " + rows + " GROUP BY key)");
    }

    /** Builds a sketch for each of 10 seeds, and requires that none is exact. */
    private double[] errors(String name, String sketch, String stream, String lookBack, double truth) {
        List<List<Object>> rows = engine.rows("SELECT sketch_estimate(s" + lookBack
                + "), json_extract_scalar(sketch_describe(s), '$.exact')" + " FROM (SELECT " + sketch
                + " AS s FROM (SELECT * FROM " + stream + ", UNNEST(sequence(1, 10)) u(seed)) GROUP BY seed)");
        assertThat(rows).hasSize(10).allSatisfy(row -> assertThat(row.getLast()).isEqualTo("false"));
        return rows.stream()
                .mapToDouble(row -> Measured.parse(name).error((double) row.getFirst(), truth))
                .toArray();
    }

    /** Epsilon is the smallest at which the stream has too many values for exact counts. */
    @ParameterizedTest
    @CsvSource({"cloudphysics_w106,2000000,0.05", "war_and_peace_words,565712,0.1", "nyc_flights_2013,328521,0.2"})
    void momentsEntropyAndHeavyHittersKeepTheirPromises(String stream, long rows, double epsilon) throws IOException {
        load(stream);
        assertThat(engine.value("SELECT count(*) FROM " + stream)).isEqualTo(rows);
        String counts = stream + "_counts";
        engine.rows("CREATE TABLE " + counts + " AS SELECT key, count(*) AS n FROM " + stream + " GROUP BY key");
        for (String name : List.of("0", "0.5", "1.5", "2", "entropy")) {
            double truth = exact(name, stream);
            String sketch =
                    name.equals("entropy") ? "entropy_sketch_weighted(key, n" : "fp_sketch_weighted(key, n, " + name;
            double own = name.equals("0") ? Math.max(0.2, epsilon) : epsilon;
            Tally.assertWithin(errors(name, sketch + ", " + own + ", seed)", counts, "", truth), own, 0.01);
            double answer = engine.number(
                    "SELECT " + AggregateTest.call(name, "key", ", " + epsilon + ", 1") + " FROM " + stream);
            assertThat(Math.abs(Measured.parse(name).error(answer, truth))).isBetween(1e-12, epsilon);
        }
        assertThat(engine.number("SELECT robust_fp(key, 3, 0.2, 1, 1000) FROM " + stream))
                .isCloseTo(exact("3", stream), withinPercentage(20));
        assertThat(
                        engine.rows(
                                "WITH cutoff AS (SELECT %3$s * sqrt(sum(n * n)) AS cutoff FROM %2$s), found AS (SELECT l2_heavy_hitters(key, %3$s, 1) AS h FROM %1$s)"
                                                .formatted(stream, counts, Math.max(0.1, 1.5 * epsilon))
                                        + " SELECT key FROM " + counts + ", cutoff, found"
                                        + " WHERE IF(element_at(h, key) IS NULL, n >= cutoff, n < cutoff / 2 OR abs(h[key] - n) > cutoff / 4)"))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "0.5", "1.5", "2", "entropy"})
    void flightsSlideByTheirTimestamps(String name) throws IOException {
        String stream = "nyc_flights_2013";
        load(stream);
        String sketch =
                name.equals("entropy") ? "sliding_entropy_sketch(key, time" : "sliding_fp_sketch(key, time, " + name;
        double truth =
                exact(name, stream + " WHERE time > (SELECT max(time) FROM " + stream + ") - INTERVAL '200' DAY");
        Tally.assertWithin(
                errors(name, sketch + ", INTERVAL '300' DAY, 0.2, seed)", stream, ", INTERVAL '200' DAY", truth),
                0.2,
                0.01);
    }
}
