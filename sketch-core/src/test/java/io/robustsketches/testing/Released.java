package io.robustsketches.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** A committed list of what has been released, which may only grow. */
public final class Released {
    private Released() {}

    /** Fails if an entry is gone or changed, or if something is offered that the list lacks. */
    public static void assertListed(Path list, Collection<String> offered) throws IOException {
        List<String> released = Files.readAllLines(list);
        assertThat(released.stream().filter(entry -> !offered.contains(entry)))
                .as("released, so they must stay as they are")
                .isEmpty();
        Path current = Files.write(
                Path.of("target").resolve(list.getFileName()),
                offered.stream().sorted().toList());
        assertThat(offered.stream().filter(entry -> !released.contains(entry)))
                .as("new: if they are meant for users, copy them from %s", current)
                .isEmpty();
    }
}
