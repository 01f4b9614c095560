package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Five exact states of 15 MB, which are more than Trino's exchange carries in one row. */
@Tag("long")
class LargeRowsTest extends OnSharedCluster {
    private static final String CALLS = IntStream.rangeClosed(4, 8)
            .mapToObj("robust_fp(x, %d, 0.05, 1)"::formatted)
            .collect(Collectors.joining(", "));

    @Test
    void aRowThatStaysInOneProcessIsNotRefused() throws SQLException {
        assertThat(sql.run("SELECT " + CALLS + " FROM (SELECT 1000 * high + low AS x"
                                + " FROM UNNEST(sequence(0, 1899)) a (high), UNNEST(sequence(0, 999)) b (low))")
                        .rows()
                        .getFirst())
                .containsOnly(1.9e6);
    }

    /** Trino picks the node of the last step at random, so a few attempts may stay on the worker that reads the rows. */
    @Test
    void aRowThatMustCrossTheNetworkFailsAtOnceWithItsOwnAdvice() throws SQLException {
        try (Sql own = cluster.connect()) {
            assertThatThrownBy(() -> {
                        for (int attempt = 0; attempt < 20; attempt++) {
                            own.run("SELECT " + CALLS + " FROM (SELECT 1000 * high + low AS x"
                                    + " FROM TABLE(sequence(0, 1899)) a (high), UNNEST(sequence(0, 999)) b (low))");
                        }
                    })
                    .hasMessageContainingAll("between nodes in one row", "raise epsilon, or lower max_distinct");
        }
    }
}
