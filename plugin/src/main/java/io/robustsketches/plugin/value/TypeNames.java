package io.robustsketches.plugin.value;

import io.trino.spi.type.Type;
import java.util.Map;

/** The names that families of types are stored under. They are part of the format, whatever Trino comes to call its types. */
final class TypeNames {
    /** By the name of the class, as several are not in the SPI. */
    private static final Map<String, String> PINNED = Map.ofEntries(
            Map.entry("BooleanType", "boolean"),
            Map.entry("TinyintType", "bigint"),
            Map.entry("SmallintType", "bigint"),
            Map.entry("IntegerType", "bigint"),
            Map.entry("BigintType", "bigint"),
            Map.entry("RealType", "real"),
            Map.entry("DoubleType", "double"),
            Map.entry("NumberType", "number"),
            Map.entry("VarcharType", "varchar"),
            Map.entry("CharType", "char"),
            Map.entry("VarbinaryType", "varbinary"),
            Map.entry("JsonType", "json"),
            Map.entry("DateType", "date"),
            Map.entry("TimeType", "time"),
            Map.entry("TimeWithTimeZoneType", "time with time zone"),
            Map.entry("TimestampType", "timestamp"),
            Map.entry("TimestampWithTimeZoneType", "timestamp with time zone"),
            Map.entry("IntervalDayTimeType", "interval day to second"),
            Map.entry("IntervalYearMonthType", "interval year to month"),
            Map.entry("UuidType", "uuid"),
            Map.entry("IpAddressType", "ipaddress"),
            Map.entry("ColorType", "color"),
            Map.entry("VariantType", "variant"),
            Map.entry("UnknownType", "unknown"));

    private TypeNames() {}

    /** A type that another plugin brings goes by its own name. */
    static String of(Type type) {
        for (Class<?> owner = type.getClass(); owner != null; owner = owner.getSuperclass()) {
            String name = PINNED.get(owner.getSimpleName());
            if (name != null && owner.getPackageName().startsWith("io.trino.")) {
                return name;
            }
        }
        return type.getBaseName();
    }
}
