package io.robustsketches.plugin.signature;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.summary.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/**
 * The constant arguments of one call.
 *
 * @param bits each as a {@code bigint}, or the bits of a {@code double}, in the order of {@link Overload#constants}
 */
public record Arguments(Overload overload, List<Long> bits) {
    public Kind kind() {
        return overload.aggregate().subject().kind(this);
    }

    /** The seed's key, if there is a seed. */
    public Optional<Key> key() {
        return whole(Argument.SEED).stream().mapToObj(Key::fromSeed).findFirst();
    }

    /** Empty if the overload has no such argument. */
    OptionalLong whole(Argument argument) {
        int place = overload.constants().indexOf(argument);
        return place < 0 ? OptionalLong.empty() : OptionalLong.of(bits.get(place));
    }

    OptionalDouble real(Argument argument) {
        return whole(argument).stream().mapToDouble(Double::longBitsToDouble).findFirst();
    }

    /** A round {@code double} has its bits at the top, so it is reversed to take a byte or two. */
    public void write(ByteWriter out) {
        for (int place = 0; place < bits.size(); place++) {
            out.writeUnsigned(
                    overload.constants().get(place).isReal() ? Long.reverse(bits.get(place)) : bits.get(place));
        }
    }

    public static Arguments read(Overload overload, ByteReader in) {
        List<Long> bits = new ArrayList<>();
        for (Argument argument : overload.constants()) {
            bits.add(argument.isReal() ? Long.reverse(in.readUnsigned()) : in.readUnsigned());
        }
        return new Arguments(overload, bits);
    }
}
