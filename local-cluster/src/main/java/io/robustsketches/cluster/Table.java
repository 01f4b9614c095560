package io.robustsketches.cluster;

import java.math.BigDecimal;
import java.sql.Array;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints a query's result. */
public final class Table {
    private static final int MAX_CELL = 160;

    private Table() {}

    public static String format(Sql.Result result) {
        List<List<String>> lines = new ArrayList<>(List.of(result.columns()));
        result.rows().forEach(row -> lines.add(row.stream().map(Table::cell).toList()));
        int[] widths = IntStream.range(0, result.columns().size())
                .map(column -> lines.stream()
                        .mapToInt(line -> line.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        lines.add(1, Arrays.stream(widths).mapToObj("-"::repeat).toList());
        return lines.stream()
                .map(line -> IntStream.range(0, widths.length)
                        .mapToObj(column -> line.get(column)
                                + " ".repeat(widths[column] - line.get(column).length()))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    static String cell(@Nullable Object value) {
        if (value instanceof byte[] bytes) {
            return bytes.length * 2 <= MAX_CELL ? HexFormat.of().formatHex(bytes) : "<" + bytes.length + " bytes>";
        }
        if (value instanceof Double number && Double.isFinite(number) && Math.abs(number) < 1e21) {
            return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
        }
        if (value instanceof Array array) {
            try {
                return Arrays.deepToString((Object[]) array.getArray());
            } catch (SQLException e) {
                throw new IllegalStateException("The driver holds arrays in memory", e);
            }
        }
        return value == null ? "NULL" : value.toString();
    }
}
