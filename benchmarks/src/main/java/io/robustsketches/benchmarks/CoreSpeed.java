package io.robustsketches.benchmarks;

import com.dynatrace.hash4j.distinctcount.UltraLogLog;
import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.robustsketches.internal.summary.Kind;
import io.robustsketches.internal.summary.mergeable.HeavyHitterKind;
import io.robustsketches.testing.Feeder;
import io.robustsketches.testing.Measured;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.apache.datasketches.frequencies.FrequentLongsSketch;
import org.apache.datasketches.hll.HllSketch;
import org.apache.datasketches.hll.TgtHllType;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The cost of a row in {@code sketch-core}, beside other libraries at the same error. Each returns its stored size. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(CoreSpeed.ROWS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
        value = 3,
        jvmArgs = {"--add-modules=jdk.incubator.vector", "--sun-misc-unsafe-memory-access=allow"})
public class CoreSpeed {
    static final int ROWS = 8_000_000;

    private static final int ITEMS = 2_000_000;

    static void run() throws RunnerException, IOException, ReflectiveOperationException {
        Report report = new Report("core-speed", "Sketch", "ns a row", "± (99.9%)", "Stored");
        OptionsBuilder options = new OptionsBuilder();
        for (RunResult result : new Runner(options.include(CoreSpeed.class.getName())
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run()) {
            String name = result.getPrimaryResult().getLabel();
            report.row(
                    "`" + name + "`",
                    Report.number(result.getPrimaryResult().getScore(), 1),
                    Report.number(result.getPrimaryResult().getScoreError(), 1),
                    Report.bytes((int) CoreSpeed.class.getMethod(name).invoke(new CoreSpeed())));
        }
        report.save();
    }

    private static long value(int row) {
        return row * 2654435761L % ITEMS;
    }

    private static int ours(Kind kind) {
        Feeder feeder = new Feeder(kind, 1);
        for (int row = 0; row < ROWS; row++) {
            feeder.add(value(row));
        }
        return feeder.summary().toBytes().length;
    }

    /** Epsilon 0.05 is a standard error of 1.7%. */
    @Benchmark
    public int distinctOurs() {
        return ours(Measured.moment(0).plain(0.05));
    }

    /** 1.6% once merged. */
    @Benchmark
    public int distinctDataSketchesHll() {
        HllSketch sketch = new HllSketch(12, TgtHllType.HLL_8);
        for (int row = 0; row < ROWS; row++) {
            sketch.update(value(row));
        }
        return sketch.toCompactByteArray().length;
    }

    /** 1.7%. */
    @Benchmark
    public int distinctUltraLogLog() {
        UltraLogLog sketch = UltraLogLog.create(11);
        Hasher64 hasher = Hashing.komihash5_0();
        for (int row = 0; row < ROWS; row++) {
            sketch.add(hasher.hashLongToLong(value(row)));
        }
        return sketch.getState().length;
    }

    /** Counts are within 0.05 × L2 / 4, which is 71 here. */
    @Benchmark
    public int heavyHittersOurs() {
        return ours(new HeavyHitterKind(0.05));
    }

    /** Counts are within 3.5 × rows / size, which is 53 here. */
    @Benchmark
    public int heavyHittersDataSketches() {
        FrequentLongsSketch sketch = new FrequentLongsSketch(1 << 19);
        for (int row = 0; row < ROWS; row++) {
            sketch.update(value(row));
        }
        return sketch.getStorageBytes();
    }

    @Benchmark
    public int secondMomentOurs() {
        return ours(Measured.moment(2).plain(0.05));
    }

    @Benchmark
    public int entropyOurs() {
        return ours(Measured.ENTROPY.plain(0.05));
    }
}
