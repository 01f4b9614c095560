package io.robustsketches.plugin;

import io.robustsketches.testing.Released;
import io.trino.metadata.InternalFunctionBundle;
import io.trino.spi.function.FunctionMetadata;
import io.trino.spi.function.Signature;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ReleasedSqlTest {
    @Test
    void theFunctionsKeepTheirSignaturesAndArgumentNames() throws IOException {
        List<String> offered =
                InternalFunctionBundle.extractFunctions(new RobustSketchesPlugin().getFunctions())
                        .getFunctions()
                        .stream()
                        .map(ReleasedSqlTest::describe)
                        .toList();
        Released.assertListed(Path.of("src/test/resources/released-sql.txt"), offered);
    }

    private static String describe(FunctionMetadata function) {
        Signature signature = function.getSignature();
        String arguments = signature.getArguments().stream()
                .map(argument ->
                        argument.name().orElse("?") + " " + argument.type().render())
                .collect(Collectors.joining(", ", "(", ")"));
        return function.getCanonicalName() + arguments + " "
                + signature.getReturnType().render() + ", "
                + function.getKind().name().toLowerCase(Locale.ROOT);
    }
}
