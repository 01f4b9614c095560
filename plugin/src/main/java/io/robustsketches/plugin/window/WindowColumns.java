package io.robustsketches.plugin.window;

import static io.trino.spi.StandardErrorCode.NOT_SUPPORTED;

import io.robustsketches.plugin.memory.MemoryBudget;
import io.robustsketches.plugin.memory.Reservation;
import io.trino.spi.TrinoException;
import io.trino.spi.block.Block;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.WindowIndex;
import io.trino.spi.type.Type;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;

/**
 * The arguments of a window function. The SPI does not tell an accumulator their types, and without those, {@code
 * array(double)} and {@code array(bigint)} look alike but differ in equality. So this one class looks inside Trino's
 * window indexes. If they ever change, the query fails and says so.
 */
final class WindowColumns {
    private static final String PACKAGE = "io.trino.operator.";
    private static final Class<?> MAPPED = load("window.MappedWindowIndex");
    private static final Class<?> PAGES = load("window.PagesWindowIndex");
    private static final Class<?> PROJECTING = load("window.pattern.ProjectingPagesWindowIndex");

    private static final MethodHandle DELEGATE = getter(MAPPED, "delegate");
    private static final MethodHandle CHANNEL_MAP = getter(MAPPED, "channelMap");
    private static final MethodHandle PAGES_INDEX = getter(PAGES, "pagesIndex");
    private static final MethodHandle PROJECTING_INDEX = getter(PROJECTING, "pagesIndex");
    private static final MethodHandle PROJECTED_TYPES = getter(PROJECTING, "projectedTypes");
    private static final MethodHandle TYPES = getter(load("PagesIndex"), "types");
    private static final MethodHandle RAW_BLOCK = method("getRawBlock", Block.class, int.class, int.class);
    private static final MethodHandle RAW_POSITION = method("getRawBlockPosition", int.class, int.class);

    private static final int UNINDEXED_PLACES = 8;

    private final WindowIndex index;
    private final boolean isPartition;
    private int indexInBlock;

    WindowColumns(WindowIndex index) {
        this.index = index;
        this.isPartition = MAPPED.isInstance(index) && PAGES.isInstance(get(DELEGATE, index));
    }

    /**
     * Whether the index is a whole window partition, whose rows can be read again. With {@code DISTINCT} or in {@code
     * MATCH_RECOGNIZE} it holds only the rows of the moment.
     */
    boolean isPartition() {
        return isPartition;
    }

    /**
     * Room in the budget for an accumulator of this call. Trino keeps one index for each call in a driver, and one accumulator
     * for each index, so a newer reservation there ends the older. Elsewhere only the thread's newest few are kept.
     */
    <T> Reservation<T> reserve(MemoryBudget.Use use, String purpose) {
        return isPartition
                ? Reservation.inPlace(MemoryBudget.ofProcess(), use, index, purpose, 1)
                : Reservation.inPlace(MemoryBudget.ofProcess(), use, Thread.currentThread(), purpose, UNINDEXED_PLACES);
    }

    int size() {
        return index.size();
    }

    Type type(int argument) {
        Object inner = index;
        int channel = argument;
        if (MAPPED.isInstance(index)) {
            inner = get(DELEGATE, index);
            channel = ((int[]) get(CHANNEL_MAP, index))[argument];
        }
        boolean projects = PROJECTING.isInstance(inner);
        List<?> types = (List<?>) get(TYPES, get(projects ? PROJECTING_INDEX : PAGES_INDEX, inner));
        return (Type)
                (channel < types.size()
                        ? types.get(channel)
                        : ((List<?>) get(PROJECTED_TYPES, inner)).get(channel - types.size()));
    }

    /** The block that holds an argument of a row, at {@link #indexInBlock()}. */
    ValueBlock block(int channel, int row) {
        Block block;
        int position = 0;
        if (isPartition) {
            try {
                block = (Block) RAW_BLOCK.invokeExact(index, channel, row);
                position = (int) RAW_POSITION.invokeExact(index, row);
            } catch (Throwable e) {
                throw unsupported(e);
            }
        } else {
            block = index.getSingleValueBlock(channel, row);
        }
        indexInBlock = block.getUnderlyingValuePosition(position);
        return block.getUnderlyingValueBlock();
    }

    int indexInBlock() {
        return indexInBlock;
    }

    private static Object get(MethodHandle getter, Object target) {
        try {
            return (Object) getter.invokeExact(target);
        } catch (Throwable e) {
            throw unsupported(e);
        }
    }

    /** A missing class or member fails when it is used, in a query, and not while this class is loaded. */
    private static Class<?> load(String name) {
        try {
            return Class.forName(PACKAGE + name, false, WindowIndex.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            return Void.class;
        }
    }

    private static MethodHandle getter(Class<?> owner, String name) {
        MethodType type = MethodType.methodType(Object.class, Object.class);
        try {
            Field field = owner.getDeclaredField(name);
            field.setAccessible(true);
            return MethodHandles.lookup().unreflectGetter(field).asType(type);
        } catch (ReflectiveOperationException | RuntimeException e) {
            return failing(type, e);
        }
    }

    private static MethodHandle method(String name, Class<?> result, Class<?>... parameters) {
        MethodType type = MethodType.methodType(result, WindowIndex.class, parameters);
        try {
            return MethodHandles.lookup()
                    .unreflect(MAPPED.getMethod(name, parameters))
                    .asType(type);
        } catch (ReflectiveOperationException e) {
            return failing(type, e);
        }
    }

    private static MethodHandle failing(MethodType type, Exception cause) {
        MethodHandle thrower =
                MethodHandles.throwException(type.returnType(), Exception.class).bindTo(cause);
        return MethodHandles.dropArguments(thrower, 0, type.parameterList());
    }

    private static TrinoException unsupported(Throwable cause) {
        if (cause instanceof VirtualMachineError error) {
            throw error;
        }
        return new TrinoException(
                NOT_SUPPORTED,
                "This version of Trino hides the argument types of window functions from robust-sketches: "
                        + "install the plugin release that was built for it",
                cause);
    }
}
