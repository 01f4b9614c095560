<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
        "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is left to the formatter: mvn spotless:apply -->
<module name="Checker">
    <module name="FileLength">
        <property name="max" value="450"/>
    </module>
    <module name="TreeWalker">
        <module name="AvoidStarImport"/>
        <module name="ImportControl">
            <property name="file" value="${imports}"/>
            <property name="path" value=".*[/\\]main[/\\]java[/\\]io[/\\].*"/>
        </module>
        <module name="UnusedImports"/>
        <module name="RedundantImport"/>
        <module name="UnusedLocalVariable"/>
        <module name="NeedBraces"/>
        <module name="EmptyStatement"/>
        <module name="EmptyCatchBlock"/>
        <module name="EqualsHashCode"/>
        <module name="FallThrough"/>
        <module name="OneStatementPerLine"/>
        <module name="MultipleVariableDeclarations"/>
        <module name="SimplifyBooleanExpression"/>
        <module name="SimplifyBooleanReturn"/>
        <module name="StringLiteralEquality"/>
        <module name="ModifierOrder"/>
        <module name="OneTopLevelClass"/>
        <module name="ArrayTypeStyle"/>
        <module name="UpperEll"/>
        <module name="ConstantName"/>
        <module name="MemberName"/>
        <module name="MethodName"/>
        <module name="ParameterName"/>
        <module name="LocalVariableName"/>
        <module name="TypeName"/>
        <module name="PackageName"/>
        <module name="TodoComment"/>
    </module>
</module>
