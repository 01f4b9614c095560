package io.robustsketches.plugin;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Names the test's thread as Trino names one that runs a split. The default key is taken from that name. */
public final class QueryThread implements BeforeEachCallback, AfterEachCallback {
    private String ownName;

    public static void startQuery(int number) {
        Thread.currentThread().setName("SplitRunner-20261217_234312_%05d_996y8.1.0.0-1".formatted(number));
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        ownName = Thread.currentThread().getName();
        startQuery(0);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        Thread.currentThread().setName(ownName);
    }
}
