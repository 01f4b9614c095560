package io.robustsketches.plugin;

import static io.trino.spi.StandardErrorCode.INVALID_FUNCTION_ARGUMENT;

import io.robustsketches.SketchException;
import io.trino.spi.TrinoException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the core's failures into Trino's. */
public final class Errors {
    private Errors() {}

    public static TrinoException invalid(String message) {
        return new TrinoException(INVALID_FUNCTION_ARGUMENT, message);
    }

    public static TrinoException invalid(SketchException cause) {
        return new TrinoException(INVALID_FUNCTION_ARGUMENT, cause.getMessage(), cause);
    }

    public static <T extends @Nullable Object> T call(Supplier<T> action) {
        try {
            return action.get();
        } catch (SketchException e) {
            throw invalid(e);
        }
    }

    public static void run(Runnable action) {
        try {
            action.run();
        } catch (SketchException e) {
            throw invalid(e);
        }
    }
}
