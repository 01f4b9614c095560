package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;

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
    void withoutAQueryIdTheKeyIsTheProcesssOwn() {
        assertThat(QueryKeys.shared("main", "")).isEqualTo(QueryKeys.local());
    }
}
