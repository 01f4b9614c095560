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

    public boolean has(Argument argument) {
        return arguments.contains(argument);
    }
}
