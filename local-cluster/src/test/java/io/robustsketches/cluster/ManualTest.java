package io.robustsketches.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The SQL in the README and in {@code docs/}. */
class ManualTest extends OnSharedCluster {
    /** The first release whose SQL has them. */
    private static final int NAMED_ARGUMENTS = 482;

    private static final String REFERENCE = "docs/functions.md";

    @Test
    void theQueriesOfTheReadmeAndOfTheFunctionReferenceGiveWhatTheySay() throws Exception {
        assertThat(check(List.of(
                        Project.root().resolve("README.md"), Project.root().resolve(REFERENCE))))
                .isGreaterThan(10);
    }

    @Test
    @Tag("long")
    void soDoThoseOfTheOtherPages() throws Exception {
        try (Stream<Path> docs = Files.list(Project.root().resolve("docs"))) {
            assertThat(check(docs.filter(page -> page.toString().endsWith(".md") && !page.endsWith(REFERENCE))
                            .toList()))
                    .isGreaterThan(10);
        }
    }

    /** Runs each block of SQL. A comment after a statement that starts with "=>" is its result. Returns how many there were. */
    private static int check(List<Path> pages) throws Exception {
        int checked = 0;
        SoftAssertions softly = new SoftAssertions();
        for (Path page : pages) {
            Matcher block = Pattern.compile("```sql\n(.*?)```", Pattern.DOTALL).matcher(Files.readString(page));
            while (block.find()) {
                Matcher part = Pattern.compile("(.+?;)\n(?:-- => ([^\n]*)\n)?", Pattern.DOTALL)
                        .matcher(block.group(1));
                while (part.find()) {
                    if (part.group(1).contains(" => ") && RELEASE < NAMED_ARGUMENTS) {
                        String statement = part.group(1);
                        assertThatThrownBy(() -> run(statement)).hasMessageContaining("mismatched input '=>'");
                        continue;
                    }
                    List<List<List<Object>>> results = run(part.group(1));
                    if (part.group(2) != null) {
                        String rows = results.getFirst().stream()
                                .map(row -> row.stream().map(Table::cell).collect(Collectors.joining(", ")))
                                .collect(Collectors.joining(" / "));
                        softly.assertThat(rows)
                                .as("%s in %s", part.group(1), page)
                                .isEqualTo(part.group(2));
                        checked++;
                    }
                }
            }
        }
        softly.assertAll();
        return checked;
    }
}
