package io.robustsketches.plugin;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The sizes that an operator can set as system properties, in {@code jvm.config}. */
public final class Settings {
    public static final String MEMORY = "robust-sketches.max-memory";
    public static final String ROW_SIZE = "robust-sketches.max-row-size";

    private static final Pattern SIZE = Pattern.compile("(\\d+(?:\\.\\d+)?) ?(%|MB|GB)");

    private Settings() {}

    /** By default, half of the 30% of the heap that Trino leaves for what it does not track. */
    public static long memoryBytes() {
        return parse(
                MEMORY, System.getProperty(MEMORY, "15%"), Runtime.getRuntime().maxMemory());
    }

    /** By default, what Trino's exchange carries. */
    public static long rowBytes() {
        return parse(
                ROW_SIZE,
                System.getProperty(ROW_SIZE, "64MB"),
                Runtime.getRuntime().maxMemory());
    }

    /** Units are binary, as in Trino's own settings. */
    static long parse(String name, String text, long heapBytes) {
        Matcher size = SIZE.matcher(text.strip());
        double bytes = !size.matches()
                ? 0
                : Double.parseDouble(size.group(1))
                        * switch (size.group(2)) {
                            case "%" -> (double) heapBytes / 100;
                            case "MB" -> 0x1p20;
                            default -> 0x1p30;
                        };
        if (bytes < 0x1p20 || bytes > (double) heapBytes) {
            throw new IllegalArgumentException(name
                    + " must be from 1MB to the size of the heap, written like 512MB, 2GB" + " or 15%, but is " + text);
        }
        return (long) bytes;
    }
}
