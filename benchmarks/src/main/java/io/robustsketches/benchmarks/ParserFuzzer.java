package io.robustsketches.benchmarks;

import static java.util.Objects.requireNonNull;

import com.code_intelligence.jazzer.Jazzer;
import io.robustsketches.SketchException;
import io.robustsketches.cluster.Project;
import io.robustsketches.internal.summary.stored.StateParser;
import io.robustsketches.testing.Exercise;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Jazzer on the stored format, from the released samples and their upgraded forms. Findings go to {@code target/fuzz}. */
public final class ParserFuzzer {
    private static final int MAX_BYTES = 12_000;
    private static final int SHORTEST = 9;

    private ParserFuzzer() {}

    public static void fuzzerTestOneInput(byte[] bytes) {
        if (bytes.length >= SHORTEST) {
            try {
                Exercise.everything(Exercise.withChecksum(bytes.clone()));
            } catch (SketchException refused) {
                // A clear error is as good as a right read.
            }
        }
    }

    /** Takes the seconds to run for. */
    public static void main(String[] args) throws IOException, InterruptedException {
        Path findings = Project.root().resolve("benchmarks/target/fuzz");
        Path corpus = Files.createDirectories(findings.resolve("corpus"));
        try (Stream<Path> samples = Files.walk(Project.root().resolve("sketch-core/src/test/resources/samples"))) {
            for (Path sample :
                    samples.filter(file -> file.toString().endsWith(".bin")).toList()) {
                String name = requireNonNull(sample.getParent()).getFileName() + "-" + sample.getFileName();
                byte[] bytes = Files.readAllBytes(sample);
                if (bytes.length <= MAX_BYTES) {
                    Files.write(corpus.resolve(name), bytes);
                    Files.write(
                            corpus.resolve("today-" + name),
                            StateParser.read(bytes).toBytes());
                }
            }
        }
        Jazzer.main(new String[] {
            "--target_class=" + ParserFuzzer.class.getName(),
            "--instrumentation_includes=io.robustsketches.internal.**",
            "--trace=cmp",
            "--keep_going=20",
            "--reproducer_path=" + findings,
            "-artifact_prefix=" + findings + "/",
            "-max_len=" + MAX_BYTES,
            "-timeout=30",
            "-max_total_time=" + (args.length == 0 ? "600" : args[0]),
            corpus.toString()
        });
    }
}
