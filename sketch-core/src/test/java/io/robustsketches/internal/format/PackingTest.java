package io.robustsketches.internal.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PackingTest {
    @Test
    void numbersOfEveryWidthComeBack() {
        for (int width = 1; width <= Long.SIZE; width++) {
            int shift = Long.SIZE - width;
            long[] numbers = new SplittableRandom(width)
                    .longs(100)
                    .map(number -> number >> shift)
                    .toArray();
            PackedArray array = new PackedArray(numbers.length, index -> numbers[index]);
            assertThat(IntStream.range(0, numbers.length).mapToLong(array::get).toArray())
                    .isEqualTo(numbers);

            ByteWriter out = ByteWriter.unlimited();
            out.writePacked(numbers);
            long[] read = new long[numbers.length];
            new ByteReader(Arrays.copyOf(out.buffer(), out.size()), 0, out.size()).readPacked(read);
            assertThat(read).isEqualTo(numbers);
        }
    }
}
