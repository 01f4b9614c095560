package io.robustsketches.internal.rows;

/**
 * The family of SQL types whose values share one encoding. Sketches merge only within a family.
 *
 * @param isWord whether every value is exactly eight bytes
 */
public record ValueType(String name, boolean isWord) {
    public static final ValueType BIGINT = new ValueType("bigint", true);
    public static final ValueType VARCHAR = new ValueType("varchar", false);
    public static final ValueType VARBINARY = new ValueType("varbinary", false);
    /** The type of a monitor that has seen no value yet. */
    public static final ValueType UNKNOWN = new ValueType("unknown", false);
}
