package io.robustsketches.plugin.signature;

import java.util.List;

/**
 * One signature of an aggregate.
 *
 * @param arguments those after {@code value}
 * @param position unused unless the arguments include one
 */
public record Overload(Aggregate aggregate, List<Argument> arguments, PositionType position) {
    /** Generated classes know their overload by its index here. */
    public static final List<Overload> ALL = Aggregate.overloads().toList();

    /** The arguments that must be the same for all rows. They come last. */
    public List<Argument> constants() {
        return arguments.isEmpty() || arguments.getFirst().isConstant()
                ? arguments
                : arguments.subList(1, arguments.size());
    }

    public boolean has(Argument argument) {
        return arguments.contains(argument);
    }
}
