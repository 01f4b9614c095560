package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

class QueryKeysTest {
    private static final String THREAD = "SplitRunner-20261217_234312_00001_996y8.1.0.0-1-81";

    @Test
    void theKeyFollowsTheQueryAndTheSecretButNotTheTask() {
        assertThat(QueryKeys.shared(THREAD, ""))
                .isEqualTo(QueryKeys.shared("20261217_234312_00001_996y8.2.5.1-7", ""))
                .isNotEqualTo(QueryKeys.shared(THREAD.replace("00001", "00002"), ""))
                .isNotEqualTo(QueryKeys.shared(THREAD, "secret"));
    }

    @Test
    void withoutAQueryIdThereIsNoDefaultKey() {
        assertThatThrownBy(() -> QueryKeys.shared("main", "")).hasMessageContaining("pass a seed");
    }

    @Test
    void theVariableComesFirstAndNoSecretAtAllIsLogged() {
        List<LogRecord> records = new ArrayList<>();
        Logger logger = Logger.getLogger(ClusterSecret.class.getName());
        logger.setFilter(records::add);
        assertThat(ClusterSecret.find("chosen")).isEqualTo("chosen");
        assertThat(records).isEmpty();
        // The tests' class path is that of a zip without a secret.
        assertThat(ClusterSecret.find("")).isEmpty();
        assertThat(records)
                .singleElement()
                .extracting(LogRecord::getMessage)
                .asString()
                .contains("ROBUST_SKETCHES_SECRET");
        logger.setFilter(null);
    }
}
