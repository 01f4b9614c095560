package io.robustsketches.plugin.aggregation;

import static java.util.Objects.requireNonNull;

import io.robustsketches.internal.format.ByteReader;
import io.robustsketches.internal.format.ByteWriter;
import io.robustsketches.internal.hash.Key;
import io.robustsketches.internal.hash.Words;
import io.robustsketches.internal.summary.Spec;
import io.robustsketches.plugin.Errors;
import io.robustsketches.plugin.QueryKeys;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Arguments;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.value.ValueEncoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sets of constants that one aggregate has been called with: nearly always one. Each has a {@link Spec}, and a header of
 * a few bytes that its partial states start with.
 */
final class CallSpecs {
    private static final int CALL_BYTES = 700;

    private final Overload overload;
    private final ValueEncoder encoder;
    private final Map<List<Long>, Call> byArguments = new HashMap<>();
    private final IdentityHashMap<Spec, Call> bySpec = new IdentityHashMap<>();
    private @Nullable Key defaultKey;
    private @Nullable Call last;

    @SuppressWarnings("ArrayRecordComponent") // Never compared or hashed.
    private record Call(Spec spec, byte[] header) {}

    CallSpecs(Overload overload, ValueEncoder encoder) {
        this.overload = overload;
        this.encoder = encoder;
    }

    Overload overload() {
        return overload;
    }

    ValueEncoder encoder() {
        return encoder;
    }

    Spec spec(Arguments arguments) {
        last = byArguments.computeIfAbsent(arguments.bits(), unused -> create(arguments));
        return last.spec();
    }

    private Call create(Arguments arguments) {
        Spec spec =
                new Spec(arguments.kind(), encoder.valueType(), arguments.key().orElseGet(this::defaultKey));
        ByteWriter header = ByteWriter.unlimited();
        arguments.write(header);
        if (!overload.has(Argument.SEED)) {
            header.writeRaw(keyTag());
        }
        Call call = new Call(spec, Arrays.copyOf(header.buffer(), header.size()));
        bySpec.put(spec, call);
        return call;
    }

    private Key defaultKey() {
        defaultKey = defaultKey == null ? QueryKeys.shared() : defaultKey;
        return defaultKey;
    }

    /** Each node derives the default key itself. This shows whether they agree, and tells nothing of it. */
    private byte[] keyTag() {
        return Arrays.copyOf(Words.toBytes(defaultKey().hashCode()), Integer.BYTES);
    }

    @SuppressWarnings("ReferenceEquality") // Each call has one.
    byte[] header(Spec spec) {
        return (last != null && last.spec() == spec ? last : requireNonNull(bySpec.get(spec))).header();
    }

    Spec readHeader(ByteReader in) {
        if (last != null && in.skip(last.header())) {
            return last.spec();
        }
        Arguments arguments = Arguments.read(overload, in);
        if (!overload.has(Argument.SEED) && !in.skip(keyTag())) {
            throw Errors.invalid(
                    "The workers have different secrets, so they hash values differently: install the very same zip on every node, "
                            + "or give all the same ROBUST_SKETCHES_SECRET, or pass sketch_seed() as the seed");
        }
        return spec(arguments);
    }

    long heapBytes() {
        return (long) CALL_BYTES * byArguments.size() + encoder.heapBytes();
    }
}
