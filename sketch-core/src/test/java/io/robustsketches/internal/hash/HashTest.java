package io.robustsketches.internal.hash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import io.robustsketches.internal.rows.RowBatch;
import io.robustsketches.internal.rows.ValueType;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class HashTest {
    private final Key key = new Key(0x0706050403020100L, 0x0f0e0d0c0b0a0908L);
    private final HashFunction oracle = Hashing.sipHash24(key.low(), key.high());
    private final SplittableRandom random = new SplittableRandom(1);

    @Test
    void bytesHashAsSipHashDoesAtEveryLengthAndOffset() {
        byte[] bytes = new byte[70];
        random.nextBytes(bytes);
        for (int offset = 0; offset < bytes.length; offset++) {
            RowBatch batch = new RowBatch(key, ValueType.VARBINARY, false, false);
            for (int length = 0; offset + length <= bytes.length; length++) {
                batch.addBytes(bytes, offset, length);
            }
            batch.fingerprint();
            for (int length = 0; offset + length <= bytes.length; length++) {
                long expected = oracle.hashBytes(bytes, offset, length).asLong();
                assertThat(key.fingerprint(bytes, offset, length)).isEqualTo(expected);
                assertThat(batch.fingerprints()[length]).isEqualTo(expected);
            }
        }
    }

    @Test
    void vectorAndScalarPathsGiveTheSameBits() {
        for (int count : new int[] {0, 1, 7, 8, 9, 255, 256}) {
            long[] words = random.longs(count).toArray();
            long[] hashed = words.clone();
            key.sipHashAll(hashed, count);
            assertThat(hashed)
                    .isEqualTo(Arrays.stream(words).map(key::fingerprint).toArray())
                    .isEqualTo(Arrays.stream(words)
                            .map(word -> oracle.hashLong(word).asLong())
                            .toArray());
        }
    }

    @Test
    void fullBatchesOfOneLengthHashAsSipHashDoes() {
        byte[] bytes = new byte[400];
        random.nextBytes(bytes);
        for (int length = 0; length < 70; length++) {
            RowBatch batch = new RowBatch(key, ValueType.VARBINARY, false, false);
            for (int row = 0; row < 250; row++) {
                batch.addBytes(bytes, row, length);
            }
            batch.fingerprint();
            for (int row = 0; row < 250; row++) {
                assertThat(batch.fingerprints()[row])
                        .isEqualTo(oracle.hashBytes(bytes, row, length).asLong());
            }
        }
    }

    @Test
    void shortValuesComeBackFromTheirFingerprints() {
        List<String> values = List.of("", "a", "a\0", "1234567", "12345678", "éééé");
        RowBatch batch = new RowBatch(key, ValueType.VARCHAR, true, false);
        Stream.concat(values.stream(), Stream.of("123456789"))
                .map(value -> value.getBytes(UTF_8))
                .forEach(bytes -> batch.addBytes(bytes, 0, bytes.length));
        batch.addBytes(new byte[] {1, -1}, 0, 2);
        batch.fingerprint();
        for (int row = 0; row < values.size(); row++) {
            assertThat(batch.isLong(row)).isFalse();
            assertThat(ShortValues.decrypt(key, false, batch.fingerprints()[row]))
                    .asString(UTF_8)
                    .isEqualTo(values.get(row));
        }
        assertThat(batch.valueBytes(values.size())).asString(UTF_8).isEqualTo("123456789");
        assertThat(batch.valueBytes(values.size() + 1)).containsExactly(1, -1);
    }

    @Test
    void keysDoNotPrint() {
        assertThat(key.toString()).doesNotContainPattern("\\d");
    }

    @Test
    void aKeyForOneQueryPermutesWordsAndHashesAlikeOnEveryPath() {
        Key forQuery = key.forOneQuery();
        byte[] bytes = new byte[RowBatch.CAPACITY];
        random.nextBytes(bytes);
        RowBatch batch = new RowBatch(forQuery, ValueType.VARBINARY, false, false);
        IntStream.range(0, bytes.length).forEach(length -> batch.addBytes(bytes, 0, length));
        batch.fingerprint();
        assertThat(Arrays.copyOf(batch.fingerprints(), bytes.length))
                .doesNotHaveDuplicates()
                .isEqualTo(IntStream.range(0, bytes.length)
                        .mapToLong(length -> forQuery.fingerprint(bytes, 0, length))
                        .toArray());
        random.longs(1000).forEach(word -> {
            assertThat(forQuery.fingerprint(Words.toBytes(word), 0, Long.BYTES))
                    .isEqualTo(forQuery.fingerprint(word))
                    .isNotEqualTo(key.fingerprint(word));
            assertThat(ShortValues.decrypt(forQuery, true, ShortValues.encrypt(forQuery, word)))
                    .isEqualTo(Words.toBytes(word));
        });
    }

    @Test
    void underAKeyForOneQueryAColumnHashesAsItsValuesDoOneByOne() {
        Key forQuery = key.forOneQuery();
        byte[] bytes = new byte[3 * RowBatch.CAPACITY];
        random.nextBytes(bytes);
        int[] offsets = IntStream.range(0, RowBatch.CAPACITY).toArray();
        // The lengths rise through every way of hashing, and then are short again.
        int[] lengths = Arrays.stream(offsets)
                .map(row -> row < 200 ? row + row / 20 * 10 : row % 20)
                .toArray();
        RowBatch batch = new RowBatch(forQuery, ValueType.VARBINARY, false, false);
        batch.addValues(bytes, offsets, lengths, 5);
        batch.addValues(bytes, offsets, lengths, RowBatch.CAPACITY);
        assertThat(batch.fingerprints())
                .isEqualTo(Arrays.stream(offsets)
                        .mapToLong(row -> forQuery.fingerprint(bytes, offsets[row], lengths[row]))
                        .toArray());
    }

    @Test
    void zerosOfAnyLengthHashDifferentlyUnderEachKeyForOneQuery() {
        byte[] zeros = new byte[NhHash.MAX_BYTES + 20];
        for (int length = 0; length < zeros.length; length++) {
            assertThat(Key.fromSeed(1).forOneQuery().fingerprint(zeros, 0, length))
                    .isNotEqualTo(Key.fromSeed(2).forOneQuery().fingerprint(zeros, 0, length));
        }
    }

    /** Six standard deviations of 4,000 tosses are 190. */
    @Test
    void overKeysForOneQueryEachInputBitFlipsEachOutputBitHalfOfTheTime() {
        int[][] flips = new int[Long.SIZE][Long.SIZE];
        for (int seed = 0; seed < 4000; seed++) {
            Key forQuery = Key.fromSeed(seed).forOneQuery();
            for (int input = 0; input < Long.SIZE; input++) {
                long difference = forQuery.fingerprint(0) ^ forQuery.fingerprint(1L << input);
                for (int output = 0; output < Long.SIZE; output++) {
                    flips[input][output] += (int) (difference >>> output & 1);
                }
            }
        }
        assertThat(Arrays.stream(flips).flatMapToInt(Arrays::stream)).allMatch(count -> Math.abs(count - 2000) < 190);
    }

    /** Values of zeros differ only in length. The lengths cover each way of reading the words, and both hashes. */
    @Test
    void underAKeyForOneQueryEveryBitAndTheLengthCountAndNothingOutsideTheValue() {
        Key forQuery = key.forOneQuery();
        LongArrayList hashes = new LongArrayList();
        for (int length = 0; length <= NhHash.MAX_BYTES + 20; length++) {
            byte[] zeros = new byte[length];
            byte[] surrounded = new byte[length + 32];
            random.nextBytes(surrounded);
            Arrays.fill(surrounded, 16, 16 + length, (byte) 0);
            assertThat(forQuery.fingerprint(surrounded, 16, length)).isEqualTo(forQuery.fingerprint(zeros, 0, length));
            hashes.add(forQuery.fingerprint(zeros, 0, length));
            for (int bit = 0; bit < Byte.SIZE * length; bit++) {
                zeros[bit / Byte.SIZE] = (byte) (1 << bit % Byte.SIZE);
                hashes.add(forQuery.fingerprint(zeros, 0, length));
                zeros[bit / Byte.SIZE] = 0;
            }
        }
        assertThat(new LongOpenHashSet(hashes).size()).isEqualTo(hashes.size());
    }
}
