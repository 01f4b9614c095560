package io.robustsketches.plugin.aggregation;

import static java.lang.constant.ConstantDescs.CD_MethodHandle;
import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.INIT_NAME;
import static java.lang.constant.ConstantDescs.MTD_void;

import io.robustsketches.plugin.signature.Aggregate;
import io.robustsketches.plugin.signature.Argument;
import io.robustsketches.plugin.signature.Overload;
import io.robustsketches.plugin.signature.Result;
import io.robustsketches.plugin.window.Frame;
import io.robustsketches.plugin.window.RollingBuilder;
import io.trino.spi.block.BlockBuilder;
import io.trino.spi.block.ValueBlock;
import io.trino.spi.function.AggregationFunction;
import io.trino.spi.function.AggregationState;
import io.trino.spi.function.BlockIndex;
import io.trino.spi.function.BlockPosition;
import io.trino.spi.function.CombineFunction;
import io.trino.spi.function.Convention;
import io.trino.spi.function.Description;
import io.trino.spi.function.InputFunction;
import io.trino.spi.function.InvocationConvention;
import io.trino.spi.function.LiteralParameters;
import io.trino.spi.function.OperatorDependency;
import io.trino.spi.function.OperatorType;
import io.trino.spi.function.OutputFunction;
import io.trino.spi.function.SqlNullable;
import io.trino.spi.function.SqlType;
import io.trino.spi.function.TypeParameter;
import io.trino.spi.type.Type;
import java.lang.classfile.Annotation;
import java.lang.classfile.AnnotationElement;
import java.lang.classfile.AnnotationValue;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.attribute.InnerClassInfo;
import java.lang.classfile.attribute.InnerClassesAttribute;
import java.lang.classfile.attribute.RuntimeVisibleAnnotationsAttribute;
import java.lang.classfile.attribute.RuntimeVisibleParameterAnnotationsAttribute;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Trino takes an aggregate only as an annotated class, and a generic one needs a class for each signature. This writes
 * those classes from {@link Aggregate}'s declarations. Each method only passes its arguments on: to {@link SummaryState}, and the window accumulator is a {@link Frame} or a {@link RollingBuilder} that knows its overload.
 */
@SuppressWarnings("EnumOrdinal") // Generated code passes an argument to Constants by its ordinal.
public final class OverloadCompiler {
    private static final ClassDesc STATE = describe(SummaryState.class);
    private static final ClassDesc TYPE = describe(Type.class);
    private static final ClassDesc BLOCK = describe(ValueBlock.class);
    private static final ClassDesc BUILDER = describe(BlockBuilder.class);
    /** Not a class literal, so that the plugin also loads in releases without named arguments. */
    private static final ClassDesc NAME = ClassDesc.of("io.trino.spi.function.Name");

    private static final int PUBLIC_STATIC = ClassFile.ACC_PUBLIC | ClassFile.ACC_STATIC;
    /** Local variable slots of an input method: type, state, then a block and an index for each argument. */
    private static final int VALUE_SLOT = 2;

    private static final List<Class<?>> CLASSES = IntStream.range(0, Overload.ALL.size())
            .<Class<?>>mapToObj(index -> new OverloadCompiler(index).compile())
            .toList();

    private final int index;
    private final Overload overload;
    private final Aggregate aggregate;
    private final ClassDesc self;
    private final ClassDesc frame;

    private record Parameter(ClassDesc type, List<Annotation> annotations) {
        Parameter(ClassDesc type, Annotation... annotations) {
            this(type, List.of(annotations));
        }
    }

    private OverloadCompiler(int index) {
        this.index = index;
        this.overload = Overload.ALL.get(index);
        this.aggregate = overload.aggregate();
        this.self = ClassDesc.of(OverloadCompiler.class.getPackageName(), aggregate.name() + "_" + index);
        this.frame = self.nested("Frame");
    }

    public static List<Class<?>> classes() {
        return CLASSES;
    }

    private Class<?> compile() {
        define(frame, this::frameClass);
        List<AnnotationElement> function =
                List.of(value(aggregate.name()), AnnotationElement.ofClass("windowAccumulator", frame));
        return define(self, builder -> {
            builder.with(RuntimeVisibleAnnotationsAttribute.of(
                    Annotation.of(describe(AggregationFunction.class), function),
                    annotation(Description.class, value(aggregate.description()))));
            builder.with(nesting());
            input(builder);
            combine(builder);
            output(builder);
        });
    }

    /** Trino insists that a window accumulator be a static nested class. */
    private InnerClassesAttribute nesting() {
        return InnerClassesAttribute.of(
                InnerClassInfo.of(frame, Optional.of(self), Optional.of("Frame"), PUBLIC_STATIC));
    }

    private void frameClass(ClassBuilder builder) {
        ClassDesc parent = describe(aggregate.result() == Result.SKETCH ? RollingBuilder.class : Frame.class);
        builder.withSuperclass(parent)
                .with(nesting())
                .withMethodBody(
                        INIT_NAME,
                        MTD_void,
                        ClassFile.ACC_PUBLIC,
                        code -> code.aload(0)
                                .loadConstant(index)
                                .invokespecial(parent, INIT_NAME, MethodTypeDesc.of(CD_void, CD_int))
                                .return_());
    }

    private void input(ClassBuilder builder) {
        List<Parameter> parameters = new ArrayList<>(List.of(valueType(), state()));
        // Trino skips the rows whose value is NULL. Its own rewrites pad rows with NULL in every argument.
        parameters.addAll(blockAndIndex("value", "T", aggregate.countsNulls()));
        for (Argument argument : overload.arguments()) {
            parameters.addAll(blockAndIndex(argument.sqlName(), argument.sqlType(overload.position()), true));
        }
        List<Annotation> annotations = List.of(
                annotation(InputFunction.class),
                annotation(TypeParameter.class, value("T")),
                annotation(LiteralParameters.class, AnnotationElement.ofArray("value", AnnotationValue.ofString("x"))));
        method(builder, "input", annotations, parameters, this::inputBody);
    }

    private void inputBody(CodeBuilder code) {
        if (aggregate.countsNulls()) {
            skipIfPadded(code);
        }
        for (Argument argument : overload.arguments()) {
            if (argument.isConstant()) {
                code.aload(1).loadConstant(argument.ordinal());
                load(code, argument)
                        .invokevirtual(STATE, "setConstant", MethodTypeDesc.of(CD_void, CD_int, BLOCK, CD_int));
            }
        }
        code.aload(1).loadConstant(index).aload(0);
        code.invokevirtual(STATE, "bind", MethodTypeDesc.of(CD_void, CD_int, TYPE));
        code.aload(1).aload(VALUE_SLOT).iload(VALUE_SLOT + 1);
        MethodTypeDesc withSecond = MethodTypeDesc.of(CD_void, BLOCK, CD_int, BLOCK, CD_int);
        if (overload.has(Argument.WEIGHT)) {
            load(code, Argument.WEIGHT).invokevirtual(STATE, "addWeighted", withSecond);
        } else if (overload.has(Argument.POSITION)) {
            load(code, Argument.POSITION).invokevirtual(STATE, "addAt", withSecond);
        } else {
            code.invokevirtual(
                    STATE, aggregate.countsNulls() ? "addNullable" : "add", MethodTypeDesc.of(CD_void, BLOCK, CD_int));
        }
    }

    /** Returns at once from a row that is NULL in its value and in the argument after it. */
    private void skipIfPadded(CodeBuilder code) {
        if (!overload.arguments().isEmpty()) {
            MethodTypeDesc isNull = MethodTypeDesc.of(CD_boolean, CD_int);
            code.aload(VALUE_SLOT).iload(VALUE_SLOT + 1).invokeinterface(BLOCK, "isNull", isNull);
            load(code, overload.arguments().getFirst()).invokeinterface(BLOCK, "isNull", isNull);
            code.iand().ifThen(CodeBuilder::return_);
        }
    }

    private CodeBuilder load(CodeBuilder code, Argument argument) {
        int slot = VALUE_SLOT + 2 * (1 + overload.arguments().indexOf(argument));
        return code.aload(slot).iload(slot + 1);
    }

    private void combine(ClassBuilder builder) {
        method(
                builder,
                "combine",
                List.of(annotation(CombineFunction.class)),
                List.of(valueType(), state(), state()),
                code -> code.aload(1)
                        .loadConstant(index)
                        .aload(0)
                        .aload(2)
                        .invokevirtual(STATE, "combine", MethodTypeDesc.of(CD_void, CD_int, TYPE, STATE)));
    }

    private void output(ClassBuilder builder) {
        List<Annotation> annotations = new ArrayList<>(List.of(
                annotation(OutputFunction.class, value(aggregate.result().sqlType()))));
        if (aggregate.result().isNullable()) {
            annotations.add(annotation(SqlNullable.class));
        }
        List<Parameter> parameters = List.of(valueType(), comparability(), state(), new Parameter(BUILDER));
        method(
                builder,
                "output",
                annotations,
                parameters,
                code -> code.aload(2)
                        .loadConstant(index)
                        .aload(3)
                        .invokevirtual(STATE, "output", MethodTypeDesc.of(CD_void, CD_int, BUILDER)));
    }

    /** Never called. Depending on the operator is how a function tells the planner that T must be comparable. */
    private static Parameter comparability() {
        Annotation convention = annotation(
                Convention.class,
                AnnotationElement.ofArray(
                        "arguments", constant(InvocationConvention.InvocationArgumentConvention.BLOCK_POSITION)),
                AnnotationElement.of("result", constant(InvocationConvention.InvocationReturnConvention.FAIL_ON_NULL)));
        return new Parameter(
                CD_MethodHandle,
                annotation(
                        OperatorDependency.class,
                        AnnotationElement.of("operator", constant(OperatorType.INDETERMINATE)),
                        AnnotationElement.ofArray("argumentTypes", AnnotationValue.ofString("T")),
                        AnnotationElement.ofAnnotation("convention", convention)));
    }

    private static Parameter valueType() {
        return new Parameter(TYPE, annotation(TypeParameter.class, value("T")));
    }

    private static Parameter state() {
        return new Parameter(STATE, annotation(AggregationState.class));
    }

    /** An argument that is not nullable makes Trino skip a row without a word, which must not happen for epsilon. */
    private static List<Parameter> blockAndIndex(String name, String sqlType, boolean nullable) {
        List<Annotation> annotations = new ArrayList<>(List.of(
                annotation(BlockPosition.class),
                Annotation.of(NAME, value(name)),
                annotation(SqlType.class, value(sqlType))));
        if (nullable) {
            annotations.add(annotation(SqlNullable.class));
        }
        return List.of(new Parameter(BLOCK, annotations), new Parameter(CD_int, annotation(BlockIndex.class)));
    }

    private static void method(
            ClassBuilder builder,
            String name,
            List<Annotation> annotations,
            List<Parameter> parameters,
            Consumer<CodeBuilder> body) {
        MethodTypeDesc type = MethodTypeDesc.of(
                CD_void, parameters.stream().map(Parameter::type).toList());
        builder.withMethod(
                name,
                type,
                PUBLIC_STATIC,
                method -> method.with(RuntimeVisibleAnnotationsAttribute.of(annotations))
                        .with(RuntimeVisibleParameterAnnotationsAttribute.of(
                                parameters.stream().map(Parameter::annotations).toList()))
                        .withCode(body.andThen(CodeBuilder::return_)));
    }

    private static Class<?> define(ClassDesc name, Consumer<ClassBuilder> content) {
        byte[] bytes = ClassFile.of()
                .build(name, builder -> content.accept(builder.withFlags(ClassFile.ACC_PUBLIC | ClassFile.ACC_FINAL)));
        try {
            return MethodHandles.lookup().defineClass(bytes);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("A class may always define others in its own package", e);
        }
    }

    private static Annotation annotation(Class<?> type, AnnotationElement... elements) {
        return Annotation.of(describe(type), elements);
    }

    private static AnnotationElement value(String text) {
        return AnnotationElement.ofString("value", text);
    }

    private static AnnotationValue constant(Enum<?> constant) {
        return AnnotationValue.ofEnum(describe(constant.getDeclaringClass()), constant.name());
    }

    private static ClassDesc describe(Class<?> type) {
        return type.describeConstable().orElseThrow();
    }
}
