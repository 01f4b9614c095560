package io.robustsketches.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    @Test
    void sizesAreSharesOfTheHeapOrBinaryUnits() {
        assertThat(Settings.parse("size", "12.5%", 8L << 30)).isEqualTo(1L << 30);
        assertThat(Settings.parse("size", "512MB", 8L << 30)).isEqualTo(512L << 20);
        assertThat(Settings.parse("size", "2GB", 8L << 30)).isEqualTo(2L << 30);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "12", "0%", "101%", "9GB", "-1MB"})
    void anythingElseIsNamed(String text) {
        assertThatThrownBy(() -> Settings.parse("size", text, 8L << 30)).hasMessageContaining("size must be from 1MB");
    }
}
