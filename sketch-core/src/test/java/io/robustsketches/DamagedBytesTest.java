package io.robustsketches;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import io.robustsketches.testing.Exercise;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DamagedBytesTest {
    private final byte[] bytes =
            SketchBuilder.fp(Values.BIGINT, 2, 0.1, 1).add(1L).add(2L).build().toBytes();

    private static void assertRefused(byte[] damaged, String message) {
        assertThatThrownBy(() -> StoredSketch.fromBytes(damaged))
                .isInstanceOf(SketchException.class)
                .hasMessageContaining(message);
    }

    @Test
    void cutExtendedAndAlteredBytesAreRefused() {
        for (int length = 5; length < bytes.length + 9; length++) {
            if (length != bytes.length) {
                assertRefused(Arrays.copyOf(bytes, length), "cut, extended or altered");
            }
        }
        for (int bit = 5 * Byte.SIZE; bit < bytes.length * Byte.SIZE; bit++) {
            byte[] altered = bytes.clone();
            altered[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
            assertRefused(altered, "checksum");
        }
        assertRefused(Exercise.withChecksum(Arrays.copyOf(bytes, bytes.length + 1)), "bytes follow its end");
        assertRefused(Exercise.withChecksum(Arrays.copyOf(bytes, bytes.length - 1)), "ends too early");
    }

    @Test
    void foreignBytesAndNewerVersionsAreNamed() {
        assertRefused(new byte[0], "magic number");
        assertRefused("not a sketch at all".getBytes(UTF_8), "magic number");
        bytes[4] = 2;
        assertRefused(Exercise.withChecksum(bytes), "format version 2");
        bytes[4] = 4;
        assertRefused(bytes, "format version 4");
    }

    @Test
    void aFewBytesCannotClaimALargeSketch() {
        SketchBuilder<Long> builder = SketchBuilder.fp(Values.BIGINT, 2, 0.5, 1);
        LongStream.range(0, 1000).forEach(builder::add);
        byte[] claim = builder.build().toBytes();
        ByteBuffer.wrap(claim).order(ByteOrder.LITTLE_ENDIAN).putDouble(7, 0.001);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        assertRefused(Exercise.withChecksum(claim), "ends too early");
        assertThat(threads.getCurrentThreadAllocatedBytes() - before)
                .as("of 180 MB claimed")
                .isLessThan(10_000_000);
    }

    static Stream<Samples.Sample> samples() {
        return Samples.samples();
    }

    /** With the checksum repaired, the parser itself is tried. Whatever it accepts must then be safe to use. */
    @ParameterizedTest
    @MethodSource("samples")
    @Tag("long")
    void mutatedBytesAreRefusedOrHarmless(Samples.Sample sample) {
        SplittableRandom random = new SplittableRandom(sample.name().hashCode());
        for (int items : new int[] {Samples.EXACT_VALUES, sample.sketchedValues()}) {
            byte[] original = Samples.extend(sample, null, 0, items).toBytes();
            int refused = 0;
            for (int trial = 0; trial < Math.clamp(3_000_000 / original.length, 20, 500); trial++) {
                byte[] mutated = original.clone();
                for (int change = random.nextInt(3); change >= 0; change--) {
                    int reach = random.nextBoolean() ? Math.min(90, mutated.length) : mutated.length;
                    mutated[random.nextInt(5, reach)] = (byte) random.nextInt();
                }
                try {
                    Exercise.everything(Exercise.withChecksum(mutated));
                } catch (SketchException e) {
                    refused++;
                }
            }
            assertThat(refused).isPositive();
        }
    }
}
